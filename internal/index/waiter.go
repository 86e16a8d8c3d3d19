package index

import (
	"math"

	"github.com/autosynch/monitors/internal/container"
	"github.com/autosynch/monitors/internal/formula"
)

// An Arrival numbers a waiter: lower is older.
type Arrival uint64

// Nobody is younger than every waiter.
const Nobody Arrival = math.MaxUint64

// A Waiter is the part of a blocked goroutine's record that a Set works with. It may
// be added again once it is removed.
type Waiter struct {
	// Arrival and Predicate are set by the caller before Add. Arrival must be the latest
	// so far. Remove zeroes Predicate.
	Arrival   Arrival
	Predicate formula.Formula
	// Failure is a panic that the waiter is to raise. While it is set, the waiter is due.
	Failure *Failure
	// Owner is the whole record, to which a search leads back.
	Owner Owner

	node  container.Node[Waiter] // in Set.waiters
	links [2]link
	more  *[]link // for a predicate of more conjunctions
}

// An Owner is the record that a Waiter is part of. The index does not look at it.
type Owner any

// A link is a waiter's place in the queue of one of its conjunctions. At most one of
// bucket and clause is set.
type link struct {
	node   container.Node[Waiter]
	bucket *bucket
	clause *clause
}

// InSet reports whether w has a predicate, and so has been added and not removed.
func (w *Waiter) InSet() bool { return w.Predicate.Left().Atom != nil }

// Next returns the waiter of w's set that arrived after it, or nil.
func (w *Waiter) Next() *Waiter {
	if w.node.Next == nil {
		return nil
	}
	return w.node.Next.Owner
}

// reserveLinks makes room for n conjunctions.
func (w *Waiter) reserveLinks(n int) {
	if n <= len(w.links) {
		return
	}
	if w.more == nil {
		w.more = new([]link)
	}
	*w.more = append(*w.more, make([]link, n-len(w.links))...)
}

func (w *Waiter) link(i int) *link {
	if i < len(w.links) {
		return &w.links[i]
	}
	return &(*w.more)[i-len(w.links)]
}

// A queue is waiters in order of arrival.
type queue = container.List[Waiter]

// oldestIn returns the arrival of the first waiter of q.
func oldestIn(q *queue) Arrival {
	if q.Empty() {
		return Nobody
	}
	return q.Head.Owner.Arrival
}

// updateByAge restores h after the oldest waiter of t changed. With no waiter, t leaves h.
func updateByAge[T container.HeapMember[T]](h *container.Heap[T], t T, oldest Arrival) {
	if oldest == Nobody {
		h.Remove(t)
	} else {
		h.Update(t)
	}
}
