package autosynch

// A bucket is one tag: a comparison, and the waiters to consider when it holds.
type bucket struct {
	byTag   hashNode[bucket]
	key     uint64
	boxed   *boxed
	index   *index
	accepts outcome

	height   int8  // in a tree
	position int32 // in index.unequal

	// oldest is the oldest arrival in queue and clauses. If it is nobody, the
	// bucket is in the manager's inactive list, and otherwise in index.active.
	oldest  arrival
	queue   list[waiter]      // those for whom the tag is a whole conjunction
	clauses *ageHeap[*clause] // longer conjunctions filed here; may be nil
	node    node[bucket]

	oldestBelow         arrival // in the subtree, this bucket included
	left, right, parent *bucket
}

func (b *bucket) oldestArrival() arrival { return b.oldest }
func (b *bucket) heapPosition() *int32   { return &b.position }

// oldestClause returns nil if no clause is filed under b.
func (b *bucket) oldestClause() *clause {
	if b.clauses == nil || len(*b.clauses) == 0 {
		return nil
	}
	return (*b.clauses)[0]
}

// A probe is the present value of an expression.
type probe struct {
	word    uint64 // an ordinal, or a hash if against is set
	nan     bool
	against func(boxedKey) outcome
}

func (b *bucket) satisfiedBy(p *probe) bool {
	o := compareOrdinals(p.word, b.key)
	if p.against != nil {
		o = p.against(b.boxed.key)
	} else if p.nan {
		o = unordered
	}
	return b.accepts&o != 0
}

// An index holds the tags of one expression, and finds the oldest waiter whose
// tag a value satisfies.
type index struct {
	byExpr hashNode[index]
	exprID uint64
	expr   *expr // nil while no bucket is active

	active  list[bucket]
	buckets int // active or not

	all     *hashTable[bucket] // the manager's; finds the == tags
	unequal ageHeap[*bucket]   // the != tags that are active
	trees   [4]tree            // the threshold tags; see treeFor

	node node[index] // while active: in the manager's list, or its watch's

	// For a table entry, which is evaluated only when stale.
	watch           *watch
	stale           bool
	staleNode       node[index]
	candidate       *bucket // the result of the last evaluation
	candidateOldest arrival
	position        int32 // in manager.candidates
}

// treeFor returns the tree for a threshold operator. Tags share a tree if they
// have the same direction and agree about NaN.
func (ix *index) treeFor(accepts outcome) *tree {
	return &ix.trees[accepts/greater%4]
}

func isThreshold(accepts outcome) bool { return accepts != equal && accepts != notEqual }

// reorder restores the index after b's oldest waiter changed.
func (ix *index) reorder(b *bucket) {
	switch b.accepts {
	case equal:
	case notEqual:
		ix.unequal.update(b)
	default:
		b.propagate()
	}
}

// only returns the active bucket if there is exactly one.
func (ix *index) only() *bucket {
	if ix.active.head != ix.active.tail {
		return nil
	}
	return ix.active.head.owner
}

// oldest returns the bucket with the oldest waiter whose tag p satisfies, or nil.
func (ix *index) oldest(p *probe) *bucket {
	if b := ix.only(); b != nil {
		if b.satisfiedBy(p) {
			return b
		}
		return nil
	}
	if isThreshold(ix.active.head.owner.accepts) {
		var found *bucket
		for i := range ix.trees {
			if t := &ix.trees[i]; t.root != nil {
				found = older(found, t.oldest(p))
			}
		}
		return found
	}
	return older(ix.equalTo(p), ix.unequalTo(p))
}

func (ix *index) equalTo(p *probe) *bucket {
	hash := tagHash(ix.byExpr.hash, equal, p.word)
	for n := ix.all.chain(hash); n != nil; n = n.next {
		if b := n.owner; n.hash == hash && b.index == ix && b.accepts == equal && b.oldest != nobody && b.satisfiedBy(p) {
			return b
		}
	}
	return nil
}

// unequalTo relies on a value failing at most one != tag: the answer is the
// root of the heap or one of its children.
func (ix *index) unequalTo(p *probe) (found *bucket) {
	for _, b := range ix.unequal[:min(3, len(ix.unequal))] {
		if b.satisfiedBy(p) {
			found = older(found, b)
		}
	}
	return found
}

// older returns the bucket with the older waiter. Either may be nil.
func older(a, b *bucket) *bucket {
	if a == nil || b != nil && b.oldest < a.oldest {
		return b
	}
	return a
}
