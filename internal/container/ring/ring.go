// Package ring provides a first-in, first-out buffer.
package ring

import "math"

// A Ring keeps no reference to an item that was removed. The zero Ring is empty
// and has no room. It is not safe for concurrent use.
type Ring[T any] struct {
	head  int
	count int
	slots []T
}

// New returns a ring with room for capacity items.
func New[T any](capacity int) Ring[T] { return Ring[T]{slots: make([]T, capacity)} }

// Len returns the number of items.
func (r *Ring[T]) Len() int { return r.count }

// Free returns how many more items fit without growing.
func (r *Ring[T]) Free() int { return len(r.slots) - r.count }

// Write appends items, which must fit.
func (r *Ring[T]) Write(items []T) {
	if n := copy(r.slots[r.slot(r.count):], items); n < len(items) {
		copy(r.slots, items[n:])
	}
	r.count += len(items)
}

// Read moves the first len(dst) items, which must exist, to dst.
func (r *Ring[T]) Read(dst []T) {
	n := copy(dst, r.slots[r.head:])
	clear(r.slots[r.head:][:n])
	if rest := dst[n:]; len(rest) > 0 {
		clear(r.slots[:copy(rest, r.slots)])
	}
	r.head = r.slot(len(dst))
	r.count -= len(dst)
}

// Discard removes the first n items, which must exist. Like Read, it never
// shrinks the ring.
func (r *Ring[T]) Discard(n int) {
	first := min(n, len(r.slots)-r.head)
	clear(r.slots[r.head:][:first])
	clear(r.slots[:n-first])
	r.head = r.slot(n)
	r.count -= n
}

// At returns the item that has i before it, which must exist.
func (r *Ring[T]) At(i int) T { return r.slots[r.slot(i)] }

// Push appends v, and grows the ring if it is full.
func (r *Ring[T]) Push(v T) {
	if r.count == len(r.slots) {
		r.resize(max(4, r.count+min(r.count, math.MaxInt-r.count)))
	}
	r.slots[r.slot(r.count)] = v
	r.count++
}

// Pop removes the first item, which must exist, and shrinks a large ring that
// is mostly empty.
func (r *Ring[T]) Pop() T {
	var zero T
	v := r.slots[r.head]
	r.slots[r.head] = zero
	r.head = r.slot(1)
	r.count--
	if Oversized(r.count, len(r.slots)) {
		r.resize(len(r.slots) / 2)
	}
	return v
}

// Oversized reports whether storage of the given capacity is worth shrinking.
func Oversized(length, capacity int) bool { return capacity > 1024 && length < capacity/4 }

func (r *Ring[T]) resize(capacity int) {
	slots, count := make([]T, capacity), r.count
	r.Read(slots[:count])
	*r = Ring[T]{slots: slots, count: count}
}

// slot returns the position that is i after the head. The sum can overflow an int.
func (r *Ring[T]) slot(i int) int {
	at := uint(r.head) + uint(i)
	if size := uint(len(r.slots)); at >= size {
		at -= size
	}
	return int(at)
}
