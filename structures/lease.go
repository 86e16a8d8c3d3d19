package structures

// A Lease is the loan of one resource from a [Pool]. End it once, with Release
// or Discard; ending it again, through any copy, panics.
type Lease[T any] struct {
	resource *resource[T]
	returns  uint64
}

func (r *resource[T]) lease() Lease[T] { return Lease[T]{r, r.returns} }

// Value returns the resource. It must not be called after the lease has ended.
func (l Lease[T]) Value() T {
	l.mustBeMade()
	l.mustBeCurrent()
	return l.resource.value
}

// Release returns the resource for reuse, or destroys it if the pool is closed.
func (l Lease[T]) Release() { l.end(true) }

// Discard destroys the resource, and then makes room for a new one.
func (l Lease[T]) Discard() { l.end(false) }

func (l Lease[T]) end(reusable bool) {
	l.mustBeMade()
	if l.giveBack(reusable) {
		return
	}
	defer l.resource.pool.m.Do(func(s *stock[T]) { s.freeSlots++ })
	l.resource.destroy()
}

// giveBack ends the lease, and reports whether the pool kept the resource.
func (l Lease[T]) giveBack(reusable bool) (kept bool) {
	r := l.resource
	s := r.pool.m.Enter()
	defer r.pool.m.Exit()
	l.mustBeCurrent()
	r.returns++
	if !reusable || s.closed {
		return false
	}
	s.idle = append(s.idle, r)
	s.freeSlots++
	return true
}

// destroy leaves nothing for an old Lease to keep alive.
func (r *resource[T]) destroy() {
	var value T
	value, r.value = r.value, value
	r.pool.destroy(value)
}

func (l Lease[T]) mustBeMade() {
	if l.resource == nil {
		panic("structures: zero Lease")
	}
}

func (l Lease[T]) mustBeCurrent() {
	if l.returns != l.resource.returns {
		panic("structures: Lease used after it ended")
	}
}
