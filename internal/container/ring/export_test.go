package ring

// Slots returns the size of the storage in use.
func (r *Ring[T]) Slots() int { return len(r.slots) }

// Slot returns the slot at position i, whether or not it has an item.
func (r *Ring[T]) Slot(i int) *T { return &r.slots[i] }
