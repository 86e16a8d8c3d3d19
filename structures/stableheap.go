package structures

import (
	"slices"

	"github.com/autosynch/monitors/internal/container/ring"
)

// A stableHeap is a binary heap that does all its comparing before it moves
// anything. container/heap interleaves the two, so a panic in cmp would leave it
// out of order, and it boxes every item.
type stableHeap[T any] struct {
	cmp      func(a, b T) int
	entries  []heapEntry[T]
	arrivals uint64
}

type heapEntry[T any] struct {
	item    T
	arrival uint64
}

func parentOf(i int) int { return (i - 1) / 2 }

func (h *stableHeap[T]) before(a, b *heapEntry[T]) bool {
	order := h.cmp(a.item, b.item)
	return order < 0 || order == 0 && a.arrival < b.arrival
}

func (h *stableHeap[T]) Push(item T) {
	entry := heapEntry[T]{item, h.arrivals}
	last := len(h.entries)
	target := last
	for target > 0 && h.before(&entry, &h.entries[parentOf(target)]) {
		target = parentOf(target)
	}
	h.arrivals++
	h.entries = append(h.entries, entry)
	for i := last; i > target; i = parentOf(i) {
		h.entries[i] = h.entries[parentOf(i)]
	}
	h.entries[target] = entry
}

func (h *stableHeap[T]) Pop() T {
	last := len(h.entries) - 1
	target := 0
	for child := 1; child < last; child = 2*target + 1 {
		if child+1 < last && h.before(&h.entries[child+1], &h.entries[child]) {
			child++
		}
		if !h.before(&h.entries[child], &h.entries[last]) {
			break
		}
		target = child
	}
	// The last entry goes to target and pushes the path above it up and out.
	carried := h.entries[last]
	for i := target; i > 0; i = parentOf(i) {
		carried, h.entries[i] = h.entries[i], carried
	}
	carried, h.entries[0] = h.entries[0], carried
	h.entries = slices.Delete(h.entries, last, last+1)
	if ring.Oversized(last, cap(h.entries)) {
		h.entries = append([]heapEntry[T](nil), h.entries...)
	}
	return carried.item
}
