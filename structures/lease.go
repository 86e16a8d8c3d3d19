package structures

// A Lease is the loan of one resource from a [Pool]. End it once, with Release
// or Discard. Release after Discard does nothing, so that it can be deferred.
// Ending it again in any other way, through any copy, panics.
type Lease[T any] struct {
	resource *resource[T]
	returns  uint64
}

// Value returns the resource. It must not be called after the lease has ended.
func (l Lease[T]) Value() T {
	l.mustBeMade()
	l.mustBeCurrent()
	return l.resource.value
}

// Release returns the resource for reuse. It destroys it instead if the pool has
// been closed or reset, or has too many, or the resource has outlived MaxLifetime.
func (l Lease[T]) Release() { l.end(true) }

// Discard destroys the resource, and then makes room for a new one.
func (l Lease[T]) Discard() { l.end(false) }

func (l Lease[T]) end(reusable bool) {
	l.mustBeMade()
	if condemned := l.giveBack(reusable); condemned {
		l.resource.dispose()
	}
}

func (l Lease[T]) giveBack(reusable bool) (condemned bool) {
	r := l.resource
	s := r.pool.m.Enter()
	defer r.pool.m.Exit()
	if reusable && r.discarded && l.returns+1 == r.returns {
		return false
	}
	l.mustBeCurrent()
	now := s.checkTime()
	r.returns++
	s.Lent--
	if reusable && s.shelve(r, now) {
		return false
	}
	r.discarded = !reusable
	s.condemn(r)
	return true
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
