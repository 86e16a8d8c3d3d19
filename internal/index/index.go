package index

import (
	"github.com/autosynch/monitors/internal/container"
	"github.com/autosynch/monitors/internal/formula"
)

// A bucket is one tag: a comparison, and the waiters to consider when it holds.
type bucket struct {
	byTag   container.HashNode[bucket]
	key     uint64
	boxed   *formula.Boxed
	index   *index
	accepts formula.Outcome

	height   int8  // in a tree
	position int32 // in index.unequal

	// oldest is the oldest arrival in queue and clauses. If it is Nobody, the
	// bucket is in the set's inactive list, and otherwise in index.active.
	oldest  Arrival
	queue   container.List[Waiter]   // those for whom the tag is a whole conjunction
	clauses *container.Heap[*clause] // longer conjunctions filed here; may be nil
	node    container.Node[bucket]

	oldestBelow         Arrival // in the subtree, this bucket included
	left, right, parent *bucket
}

func (b *bucket) Before(o *bucket) bool { return b.oldest < o.oldest }
func (b *bucket) HeapPosition() *int32  { return &b.position }

// oldestClause returns nil if no clause is filed under b.
func (b *bucket) oldestClause() *clause {
	if b.clauses == nil || len(*b.clauses) == 0 {
		return nil
	}
	return (*b.clauses)[0]
}

func (b *bucket) satisfiedBy(p *probe) bool { return b.accepts&p.compare(b.key, b.boxed) != 0 }

// An index holds the tags of one expression, and finds the oldest waiter whose
// tag a value satisfies.
type index struct {
	byExpr container.HashNode[index]
	exprID uint64
	expr   *formula.Expr // nil while no bucket is active

	active  container.List[bucket]
	buckets int // active or not

	all     *container.HashTable[bucket] // the set's; finds the == tags
	unequal container.Heap[*bucket]      // the != tags that are active
	bounds  [4]*bounds                   // the threshold tags; see boundsFor

	node container.Node[index] // while active: in the set's list, or its watch's

	seat        container.Seat[index] // instead, while it is polled
	polledSince Arrival               // no waiter of it is older

	// For a table entry, which is evaluated only when stale.
	watch           *watch
	stale           bool
	staleNode       container.Node[index]
	candidate       *bucket // the result of the last evaluation
	candidateOldest Arrival
	failure         *Failure // of the last evaluation
	position        int32    // in set.candidates
	expiry          *expiry  // if the entry is a time
}

// boundsFor returns the place for tags with a threshold operator. They share it
// if they have the same direction and agree about NaN.
func (ix *index) boundsFor(accepts formula.Outcome) *bounds {
	at := &ix.bounds[boundsSlot(accepts)]
	if *at == nil {
		*at = new(bounds)
	}
	return *at
}

func boundsSlot(accepts formula.Outcome) int { return int(accepts / formula.Greater % 4) }

func isThreshold(accepts formula.Outcome) bool {
	return accepts != formula.Equal && accepts != formula.NotEqual
}

// only returns the active bucket if there is exactly one.
func (ix *index) only() *bucket {
	if ix.active.Head != ix.active.Tail {
		return nil
	}
	return ix.active.Head.Owner
}

// oldest returns the bucket with the oldest waiter whose tag p satisfies, or nil.
func (ix *index) oldest(p *probe) *bucket {
	var found *bucket
	if isThreshold(ix.active.Head.Owner.accepts) {
		for _, bs := range &ix.bounds {
			if bs != nil {
				found = older(found, bs.oldest(p))
			}
		}
		return found
	}
	hash := formula.TagHash(ix.byExpr.Hash, formula.Equal, p.word)
	for n := ix.all.Chain(hash); n != nil; n = n.Next {
		if b := n.Owner; n.Hash == hash && b.index == ix && b.accepts == formula.Equal && b.oldest != Nobody && b.satisfiedBy(p) {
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

// weakestBound returns the active tag of the form e >= key with the least key, or nil.
func (ix *index) weakestBound() *bucket {
	bs := ix.bounds[boundsSlot(formula.Greater|formula.Equal)]
	if bs == nil {
		return nil
	}
	b := bs.tree.weakestActive()
	if b == nil || bs.first != nil && bs.first.weaker(b) {
		return bs.first
	}
	return b
}
