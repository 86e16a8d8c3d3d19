package container

import (
	"container/heap"
	"math"
	"slices"
)

// An Arrival numbers a waiter: lower is older.
type Arrival uint64

// Nobody is younger than every waiter.
const Nobody Arrival = math.MaxUint64

// A Senior is something that stands for a set of waiters in an AgeHeap.
type Senior interface {
	OldestArrival() Arrival
	// HeapPosition is one more than its index in the heap, or zero outside it.
	HeapPosition() *int32
}

// An AgeHeap keeps the member with the oldest waiter first.
type AgeHeap[T Senior] []T

// Update adds, moves or removes t after its oldest waiter changed.
func (h *AgeHeap[T]) Update(t T) {
	i := int(*t.HeapPosition()) - 1
	switch {
	case t.OldestArrival() == Nobody:
		h.Remove(t)
	case i < 0:
		heap.Push((*byAge[T])(h), t)
	default:
		heap.Fix((*byAge[T])(h), i)
	}
}

// Remove takes t out, if it is in.
func (h *AgeHeap[T]) Remove(t T) {
	if i := int(*t.HeapPosition()) - 1; i >= 0 {
		heap.Remove((*byAge[T])(h), i)
	}
}

// byAge has the methods of heap.Interface.
type byAge[T Senior] []T

func (h *byAge[T]) Len() int { return len(*h) }

func (h *byAge[T]) Less(i, j int) bool { return (*h)[i].OldestArrival() < (*h)[j].OldestArrival() }

func (h *byAge[T]) Swap(i, j int) {
	s := *h
	s[i], s[j] = s[j], s[i]
	*s[i].HeapPosition(), *s[j].HeapPosition() = int32(i+1), int32(j+1)
}

func (h *byAge[T]) Push(x any) {
	t := x.(T)
	*h = append(*h, t)
	*t.HeapPosition() = int32(len(*h))
}

func (h *byAge[T]) Pop() any {
	last := len(*h) - 1
	t := (*h)[last]
	*t.HeapPosition() = 0
	*h = slices.Delete(*h, last, last+1)
	if cap(*h) > MaxSpares && last < cap(*h)/4 {
		*h = append(byAge[T](nil), *h...)
	}
	return t
}
