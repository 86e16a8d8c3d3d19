package container

import (
	"container/heap"
	"slices"
)

// A HeapMember is in at most one Heap.
type HeapMember[T any] interface {
	Before(T) bool
	// HeapPosition is one more than its index in the heap, or zero outside it.
	HeapPosition() *int32
}

// A Heap keeps first the member that is before all others. One can leave from anywhere.
type Heap[T HeapMember[T]] []T

// Update adds t, or moves it after its order changed.
func (h *Heap[T]) Update(t T) {
	switch at := t.HeapPosition(); {
	case len(*h) == 0: // Most heaps have one member or none, and this spares them some calls.
		*h, *at = append(*h, t), 1
	case *at == 0:
		heap.Push((*ordered[T])(h), t)
	case len(*h) > 1:
		heap.Fix((*ordered[T])(h), int(*at)-1)
	}
}

// Clear takes every member out.
func (h *Heap[T]) Clear() {
	for _, t := range *h {
		*t.HeapPosition() = 0
	}
	*h = nil
}

// Remove takes t out, if it is in.
func (h *Heap[T]) Remove(t T) {
	switch at := t.HeapPosition(); {
	case *at == 0:
	case len(*h) == 1:
		var zero T
		(*h)[0], *h, *at = zero, (*h)[:0], 0
	default:
		heap.Remove((*ordered[T])(h), int(*at)-1)
	}
}

// ordered has the methods of heap.Interface.
type ordered[T HeapMember[T]] []T

func (h *ordered[T]) Len() int { return len(*h) }

func (h *ordered[T]) Less(i, j int) bool { return (*h)[i].Before((*h)[j]) }

func (h *ordered[T]) Swap(i, j int) {
	s := *h
	s[i], s[j] = s[j], s[i]
	*s[i].HeapPosition(), *s[j].HeapPosition() = int32(i+1), int32(j+1)
}

func (h *ordered[T]) Push(x any) {
	t := x.(T)
	*h = append(*h, t)
	*t.HeapPosition() = int32(len(*h))
}

func (h *ordered[T]) Pop() any {
	last := len(*h) - 1
	t := (*h)[last]
	*t.HeapPosition() = 0
	*h = slices.Delete(*h, last, last+1)
	if cap(*h) > MaxSpares && last < cap(*h)/4 {
		*h = append(ordered[T](nil), *h...)
	}
	return t
}
