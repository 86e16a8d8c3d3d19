package ring

// Slots returns the size of the storage in use.
func (r *Ring[T]) Slots() int { return len(r.slots) }
