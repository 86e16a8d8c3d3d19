// Package ring provides a first-in, first-out buffer whose memory follows its length.
//
// A ring moves to larger storage when it is full, and to smaller when it is mostly
// empty. A length that swings, as between a large put and a large take, would then
// allocate on every swing. So the ring keeps a weak pointer to each large storage
// that it has left, and moves back in if the collector has not yet freed it.
package ring

import "reflect"

// A Ring keeps no reference to an item that was removed. The zero Ring is empty. It is
// not safe for concurrent use.
type Ring[T any] struct {
	head  int
	count int
	slots []T
	store *store // nil while the ring is small

	// Slots are cleared only for the collector's sake, so Read leaves them as they are if a T
	// has no pointers. For bytes or numbers, that saves a pass over every batch.
	hasPointers bool

	// Limit, unless it is zero, is the most items that the ring will have to hold. The
	// ring never has more slots than that. Limit must not change after the first item.
	Limit int
}

// Len returns the number of items.
func (r *Ring[T]) Len() int { return r.count }

// At returns the item that has i before it, which must exist.
func (r *Ring[T]) At(i int) T { return r.slots[r.slot(i)] }

// Push appends v.
func (r *Ring[T]) Push(v T) {
	if r.count == len(r.slots) {
		r.resize(r.count + 1)
	}
	r.slots[r.slot(r.count)] = v
	r.count++
}

// Pop removes the first item, which must exist.
func (r *Ring[T]) Pop() T {
	var zero T
	v := r.slots[r.head]
	r.slots[r.head] = zero
	r.head = r.slot(1)
	r.count--
	if Oversized(r.count, len(r.slots)) {
		r.resize(max(2*r.count, smallSize))
	}
	return v
}

// Write appends items.
func (r *Ring[T]) Write(items []T) {
	if len(items) > len(r.slots)-r.count {
		r.resize(r.count + len(items))
	}
	if n := copy(r.slots[r.slot(r.count):], items); n < len(items) {
		copy(r.slots, items[n:])
	}
	r.count += len(items)
}

// Read moves the first len(dst) items, which must exist, to dst.
func (r *Ring[T]) Read(dst []T) {
	first := r.slots[r.head:]
	if len(dst) > len(first) { // The items wrap round.
		copy(dst[len(first):], r.slots)
	}
	n := copy(dst, first)
	if r.hasPointers {
		clear(first[:n])
		clear(r.slots[:len(dst)-n])
	}
	r.head = r.slot(len(dst))
	r.count -= len(dst)
	if Oversized(r.count, len(r.slots)) {
		r.resize(max(2*r.count, smallSize))
	}
}

// resize moves the items to storage of a different size, with at least that many slots.
func (r *Ring[T]) resize(atLeast int) {
	if r.slots == nil {
		r.hasPointers = hasPointers(reflect.TypeOf(r.slots).Elem())
	}
	size := sizeFor(atLeast, r.Limit)
	var slots []T
	if size < smallSize { // The ring never comes back to these sizes.
		slots = make([]T, size)
	} else {
		if r.store == nil {
			r.store = new(store)
		}
		b := r.store.use(size)
		if b.slots == nil {
			b.slots = make([]T, size)
		}
		slots = b.slots.([]T)
	}
	first := r.slots[r.head:][:min(r.count, len(r.slots)-r.head)]
	rest := r.slots[:r.count-len(first)]
	copy(slots, first)
	copy(slots[len(first):], rest)
	clear(first) // The old storage may be used again.
	clear(rest)
	r.head, r.slots = 0, slots
}

// slot returns the position that is i after the head. The sum can overflow an int.
func (r *Ring[T]) slot(i int) int {
	at := uint(r.head) + uint(i)
	if size := uint(len(r.slots)); at >= size {
		at -= size
	}
	return int(at)
}

// hasPointers reports whether a value of type t can keep anything reachable.
func hasPointers(t reflect.Type) bool {
	switch t.Kind() {
	case reflect.Array:
		return hasPointers(t.Elem())
	case reflect.Struct:
		for i := range t.NumField() {
			if hasPointers(t.Field(i).Type) {
				return true
			}
		}
		return false
	default:
		return t.Kind() > reflect.Complex128 // Booleans and numbers come first.
	}
}
