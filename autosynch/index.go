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
	word uint64 // an ordinal, or a hash if against is set
	// against is set unless the value has an ordinal.
	against func(*bucket) outcome
}

func againstNaN(*bucket) outcome { return unordered }

func (b *bucket) satisfiedBy(p *probe) bool {
	if p.against != nil {
		return b.accepts&p.against(b) != 0
	}
	return b.accepts&compareOrdinals(p.word, b.key) != 0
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
	bounds  [4]*bounds         // the threshold tags; see boundsFor

	node node[index] // while active: in the manager's list, or its watch's

	// For a table entry, which is evaluated only when stale.
	watch           *watch
	stale           bool
	staleNode       node[index]
	candidate       *bucket // the result of the last evaluation
	candidateOldest arrival
	position        int32 // in manager.candidates
}

// boundsFor returns the place for tags with a threshold operator. They share it
// if they have the same direction and agree about NaN.
func (ix *index) boundsFor(accepts outcome) *bounds {
	at := &ix.bounds[accepts/greater%4]
	if *at == nil {
		*at = new(bounds)
	}
	return *at
}

func isThreshold(accepts outcome) bool { return accepts != equal && accepts != notEqual }

// only returns the active bucket if there is exactly one.
func (ix *index) only() *bucket {
	if ix.active.head != ix.active.tail {
		return nil
	}
	return ix.active.head.owner
}

// oldest returns the bucket with the oldest waiter whose tag p satisfies, or nil.
func (ix *index) oldest(p *probe) *bucket {
	var found *bucket
	if isThreshold(ix.active.head.owner.accepts) {
		for _, bs := range &ix.bounds {
			if bs != nil {
				found = older(found, bs.oldest(p))
			}
		}
		return found
	}
	hash := tagHash(ix.byExpr.hash, equal, p.word)
	for n := ix.all.chain(hash); n != nil; n = n.next {
		if b := n.owner; n.hash == hash && b.index == ix && b.accepts == equal && b.oldest != nobody && b.satisfiedBy(p) {
			found = b
			break
		}
	}
	// A value fails at most one != tag, so the oldest that it satisfies is the
	// root of the heap or one of its children.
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
