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

// A Waiter is one predicate's place in a Set. The caller allocates it, and may
// add it again once it is removed.
type Waiter struct {
	// Owner is the caller's own record, to which a search leads back.
	Owner Owner

	node      container.Node[Waiter]
	arrival   Arrival
	predicate formula.Formula
	links     [2]link
	more      *[]link // for a predicate of more conjunctions
}

// An Owner is what a Waiter stands for. The index does not look at it.
type Owner any

// A link is a waiter's place in the queue of one of its conjunctions.
type link struct {
	node   container.Node[Waiter]
	bucket *bucket // for a conjunction of one comparison
	clause *clause // for a longer one
}

// Arrival returns the number that w was given when it was last added.
func (w *Waiter) Arrival() Arrival { return w.arrival }

// Predicate returns what w waits for. It is zero unless w is in a set.
func (w *Waiter) Predicate() formula.Formula { return w.predicate }

// InSet reports whether w has been added and not removed.
func (w *Waiter) InSet() bool { return w.predicate.Left().Atom != nil }

// reserveLinks makes room for n conjunctions.
func (w *Waiter) reserveLinks(n int) {
	n -= len(w.links)
	if n > 0 {
		if w.more == nil {
			w.more = new([]link)
		}
		*w.more = append(*w.more, make([]link, n)...)
	}
}

func (w *Waiter) link(i int) *link {
	if i < len(w.links) {
		return &w.links[i]
	}
	return &(*w.more)[i-len(w.links)]
}

// Next returns the waiter of w's set that arrived after it, or nil.
func (w *Waiter) Next() *Waiter {
	if w.node.Next == nil {
		return nil
	}
	return w.node.Next.Owner
}

// updateByAge restores h after the oldest waiter of t changed. With no waiter, t leaves.
func updateByAge[T container.HeapMember[T]](h *container.Heap[T], t T, oldest Arrival) {
	if oldest == Nobody {
		h.Remove(t)
	} else {
		h.Update(t)
	}
}
