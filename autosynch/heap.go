package autosynch

import (
	"container/heap"
	"math"
	"slices"
)

// An arrival numbers a waiter: lower is older.
type arrival uint64

// nobody is younger than every waiter.
const nobody arrival = math.MaxUint64

// A senior is something that stands for a set of waiters in an ageHeap.
type senior interface {
	oldestArrival() arrival
	// heapPosition is one more than its index in the heap, or zero outside it.
	heapPosition() *int32
}

// An ageHeap keeps the member with the oldest waiter first.
type ageHeap[T senior] []T

// update adds, moves or removes t after its oldest waiter changed.
func (h *ageHeap[T]) update(t T) {
	i := int(*t.heapPosition()) - 1
	switch {
	case t.oldestArrival() == nobody:
		h.remove(t)
	case i < 0:
		heap.Push(h, t)
	default:
		heap.Fix(h, i)
	}
}

// remove takes t out, if it is in.
func (h *ageHeap[T]) remove(t T) {
	if i := int(*t.heapPosition()) - 1; i >= 0 {
		heap.Remove(h, i)
	}
}

// The methods of heap.Interface.

func (h *ageHeap[T]) Len() int { return len(*h) }

func (h *ageHeap[T]) Less(i, j int) bool { return (*h)[i].oldestArrival() < (*h)[j].oldestArrival() }

func (h *ageHeap[T]) Swap(i, j int) {
	s := *h
	s[i], s[j] = s[j], s[i]
	*s[i].heapPosition(), *s[j].heapPosition() = int32(i+1), int32(j+1)
}

func (h *ageHeap[T]) Push(x any) {
	t := x.(T)
	*h = append(*h, t)
	*t.heapPosition() = int32(len(*h))
}

func (h *ageHeap[T]) Pop() any {
	last := len(*h) - 1
	t := (*h)[last]
	*t.heapPosition() = 0
	*h = slices.Delete(*h, last, last+1)
	if cap(*h) > maxInactive && last < cap(*h)/4 {
		*h = append(ageHeap[T](nil), *h...)
	}
	return t
}
