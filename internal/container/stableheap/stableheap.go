// Package stableheap provides a priority queue in which equal items keep their order.
package stableheap

import (
	"slices"

	"github.com/autosynch/monitors/internal/container/ring"
)

// A Heap gives out its items by rank, then by Compare, then in order of arrival. The
// zero Heap is empty. It is not safe for concurrent use.
//
// It does all its comparing before it moves anything. container/heap interleaves the
// two, so a panic in Compare would leave it out of order, and it boxes every item.
type Heap[T any] struct {
	Compare  func(a, b T) int // may be nil
	entries  []entry[T]
	arrivals uint64
}

type entry[T any] struct {
	item    T
	rank    int64
	arrival uint64
}

// With four children a pop compares as often as with two, and misses the cache less.
// The parent of entry i is (i-1)/arity, and its first child is arity*i+1.
const arity = 4

// breaksTie reports whether a goes before b, which has the same rank.
func (h *Heap[T]) breaksTie(a, b *entry[T]) bool {
	if h.Compare != nil {
		if order := h.Compare(a.item, b.item); order != 0 {
			return order < 0
		}
	}
	return a.arrival < b.arrival
}

// Len returns the number of items.
func (h *Heap[T]) Len() int { return len(h.entries) }

// FirstRank returns the rank of the next item, which must exist.
func (h *Heap[T]) FirstRank() int64 { return h.entries[0].rank }

// Push adds an item.
func (h *Heap[T]) Push(item T, rank int64) {
	added := entry[T]{item, rank, h.arrivals}
	last := len(h.entries)
	target := last
	for ; target > 0; target = (target - 1) / arity {
		parent := &h.entries[(target-1)/arity]
		if rank > parent.rank || rank == parent.rank && !h.breaksTie(&added, parent) {
			break
		}
	}
	h.arrivals++
	h.entries = append(h.entries, added)
	for i := last; i > target; i = (i - 1) / arity {
		h.entries[i] = h.entries[(i-1)/arity]
	}
	h.entries[target] = added
}

// Pop removes the next item, which must exist.
func (h *Heap[T]) Pop() T {
	entries, last := h.entries, len(h.entries)-1
	target := 0
	for first := 1; first < last; first = arity*target + 1 {
		least := last
		for child := first; child < min(first+arity, last); child++ {
			if a, b := &entries[child], &entries[least]; a.rank < b.rank || a.rank == b.rank && h.breaksTie(a, b) {
				least = child
			}
		}
		if least == last {
			break
		}
		target = least
	}
	// The last entry belongs at target. Each entry on the path from there to the root
	// moves up one level, and the root comes out.
	carried := entries[last]
	for i := target; i > 0; i = (i - 1) / arity {
		carried, entries[i] = entries[i], carried
	}
	carried, entries[0] = entries[0], carried
	h.entries = slices.Delete(entries, last, last+1)
	if ring.Oversized(last, cap(entries)) {
		h.entries = append([]entry[T](nil), h.entries...)
	}
	return carried.item
}
