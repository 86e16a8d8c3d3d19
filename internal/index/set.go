package index

import (
	"iter"

	"github.com/autosynch/monitors/internal/container"
	"github.com/autosynch/monitors/internal/formula"
)

// DefaultScanLimit is how many waiters are cheaper to evaluate one by one than
// to index.
const DefaultScanLimit = 4

// A Set holds waiters and finds those whose predicates hold. Call Init first.
//
// While indexed is set, every conjunction of every waiter is filed under one of
// its own comparisons, its tag. A true predicate therefore has a true tag, and
// a search of the true tags cannot miss it.
type Set struct {
	state formula.State
	tally *formula.Tally

	waiters container.List[Waiter] // oldest first
	count   int

	// indexed is set when count passes scanLimit, until it is zero again.
	indexed   bool
	scanLimit int

	active      container.List[index] // evaluated on every search
	activeCount int
	cursor      *container.Node[index]                // the next in active that a search will visit
	polled      container.Roster[formula.Test, index] // likewise evaluated; see poll.go
	polledGaps  bool

	watches    container.List[watch]
	stale      container.List[index]   // table entries to evaluate again
	candidates container.Heap[*index]  // table entries that have a true tag
	schedule   container.Heap[*expiry] // table entries that time will make stale

	buckets container.HashTable[bucket]
	indexes container.HashTable[index]
	clauses container.HashTable[clause]

	// inactive holds buckets without waiters, longest idle first. They stay in
	// their trees, so waiting on a recent key again rebalances nothing.
	inactive      container.List[bucket]
	inactiveCount int

	spareBuckets container.Spares[bucket]
	spareIndexes container.Spares[index]
	spareClauses container.Spares[clause]
	spareWatches container.Spares[watch]
	scratch      []formula.Literal

	// These last for one call.
	memo      memo
	releasing bool     // the call is EachDue
	failure   *Failure // a panic may be what makes a waiter due
}

// Init binds c to a state, and to the tally of evaluations on it.
func (c *Set) Init(s formula.State, tally *formula.Tally) {
	c.state, c.tally, c.scanLimit = s, tally, DefaultScanLimit
}

// SetScanLimit sets how many waiters c, which is empty, evaluates one by one.
func (c *Set) SetScanLimit(n int) { c.scanLimit = n }

// Len returns the number of waiters.
func (c *Set) Len() int { return c.count }

// All iterates over the waiters, oldest first.
func (c *Set) All() iter.Seq[*Waiter] { return c.waiters.All() }

// Eldest returns the waiter that has waited longest. c must not be empty.
func (c *Set) Eldest() *Waiter { return c.waiters.Head.Owner }

// HasOlder reports whether any waiter arrived before the given one.
func (c *Set) HasOlder(before Arrival) bool { return headArrival(&c.waiters) < before }

// Add puts w, which is in no set, in c as a waiter on p. arrival must be the latest so far.
func (c *Set) Add(w *Waiter, p formula.Formula, arrival Arrival) {
	w.predicate, w.arrival = p, arrival
	c.waiters.PushBack(&w.node, w)
	c.count++
	switch {
	case c.indexed && !p.IsPair():
		c.fileComparison(w, &w.links[0], p.Left())
	case c.indexed:
		c.file(w)
	case c.count > c.scanLimit:
		c.indexed = true
		for n := c.waiters.Head; n != nil; n = n.Next {
			c.file(n.Owner)
		}
	}
	if !c.stale.Empty() {
		// Arriving needs no search, so the next exit would pay for all arrivals.
		c.reevaluateStale()
	}
	c.endCall()
}

// Remove takes out w, which is in c.
func (c *Set) Remove(w *Waiter) {
	if c.indexed {
		c.unlink(&w.links[0])
		if w.predicate.IsPair() {
			c.unlinkRest(w)
		}
		if c.polledGaps && !c.releasing {
			c.tidyPolled()
		}
	}
	c.waiters.Remove(&w.node)
	w.predicate = formula.Formula{}
	c.count--
	if c.count == 0 {
		c.indexed = false
	}
}

// file queues w on each of its conjunctions. Waiters are filed in order of
// arrival and stay until they leave, so every queue is oldest first.
func (c *Set) file(w *Waiter) {
	p := w.predicate
	if p.IsPair() && !p.IsConjunction() && p.Left().Expr != nil && p.Right().Expr != nil {
		c.fileComparison(w, &w.links[0], p.Left())
		c.fileComparison(w, &w.links[1], p.Right())
		return
	}
	n := p.Conjunctions(false)
	w.reserveLinks(n)
	for i := range n {
		c.scratch = p.AppendConjunction(c.scratch[:0], i, false)
		if len(c.scratch) == 1 {
			c.fileComparison(w, w.link(i), c.scratch[0])
		} else {
			c.fileClause(w, w.link(i), c.scratch)
		}
		c.scratch = container.Emptied(c.scratch)
	}
}

func (c *Set) fileComparison(w *Waiter, k *link, l formula.Literal) {
	b := c.bucketFor(l, w.arrival)
	k.bucket = b
	b.queue.PushBack(&k.node, w)
	if w.arrival < b.oldest {
		c.setOldest(b, w.arrival)
	}
}

func (c *Set) unlinkRest(w *Waiter) {
	c.unlink(&w.links[1])
	if w.more != nil {
		for i := range *w.more {
			c.unlink(&(*w.more)[i])
		}
		*w.more = container.Emptied(*w.more)
	}
}

func (c *Set) unlink(k *link) {
	if b := k.bucket; b != nil {
		k.bucket = nil
		b.queue.Remove(&k.node)
		if b.queue.Empty() && b.clauses == nil {
			c.retire(b)
		} else if b.oldest == k.node.Owner.arrival {
			c.refresh(b)
		}
	} else if k.clause != nil {
		c.unlinkClause(k)
	}
}

// headArrival returns the arrival of the first waiter of q.
func headArrival(q *container.List[Waiter]) Arrival {
	if q.Empty() {
		return Nobody
	}
	return q.Head.Owner.arrival
}
