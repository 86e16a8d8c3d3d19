package pool

import (
	"slices"

	"github.com/autosynch/monitors/internal/check"
)

// A Batch is resources that are lent and have no Lease yet. They are linked through
// themselves, so a call needs no buffer for them.
type Batch[T any] struct{ top *resource[T] }

func (b *Batch[T]) push(r *resource[T]) { r.next, b.top = b.top, r }

func (b *Batch[T]) pop() *resource[T] {
	r := b.top
	b.top, r.next = r.next, nil
	return r
}

// popAll returns the resources in the order in which they were lent.
func (b *Batch[T]) popAll() (all []*resource[T]) {
	for b.top != nil {
		all = append(all, b.pop())
	}
	slices.Reverse(all)
	return all
}

// Pop returns a lease on the resource that was lent last. The borrower calls it.
func (b *Batch[T]) Pop() Lease[T] {
	r := b.pop()
	if check.All {
		r.loan = r.pool.loans.Lend(nil)
	}
	return Lease[T]{r, r.returns}
}

// A Lease is a structures.Lease.
type Lease[T any] struct {
	resource *resource[T]
	returns  uint64
}

// Value returns the resource.
func (l Lease[T]) Value() T {
	l.mustBeMade()
	l.mustBeCurrent()
	return l.resource.value
}

// End gives the resource back, and destroys it unless it is reusable and wanted.
func (l Lease[T]) End(reusable bool) {
	l.mustBeMade()
	condemned := l.giveBack(reusable)
	if condemned {
		l.resource.dispose()
	}
}

func (l Lease[T]) giveBack(reusable bool) (condemned bool) {
	r := l.resource
	p := r.pool
	s := p.m.Enter()
	defer p.m.Exit()
	if reusable && r.discarded && l.returns+1 == r.returns {
		return false
	}
	l.mustBeCurrent()
	if check.All {
		p.loans.Return(r.loan)
	}
	now := s.expire()
	r.returns++
	s.Lent--
	kept := reusable && s.addIdle(r, now)
	if !kept {
		r.discarded = !reusable
		s.condemn(r)
	}
	s.update()
	return !kept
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
