package pool

import (
	"slices"

	"github.com/autosynch/monitors/internal/check"
)

// A Batch is slots that are lent and have no Lease yet. They are linked through
// themselves, so a call needs no buffer for them.
type Batch struct{ top *slot }

func (b *Batch) push(sl *slot) { sl.next, b.top = b.top, sl }

func (b *Batch) pop() *slot {
	sl := b.top
	b.top, sl.next = sl.next, nil
	return sl
}

// popAll returns the slots in the order in which they were lent.
func (b *Batch) popAll() (all []*slot) {
	for b.top != nil {
		all = append(all, b.pop())
	}
	slices.Reverse(all)
	return all
}

// Pop returns a lease on the resource that was lent last. The borrower calls it.
func (b *Batch) Pop() Lease {
	sl := b.pop()
	if check.Recording() {
		sl.loan = sl.pool.loans.Lend(nil)
	}
	return Lease{sl, sl.returns}
}

// A Lease is a structures.Lease.
type Lease struct {
	slot    *slot
	returns uint64
}

// Resource returns what is on loan.
func (l Lease) Resource() Resource {
	l.mustBeMade()
	l.mustBeCurrent()
	return l.slot.resource
}

// Release gives the resource back, and destroys it unless it is wanted.
func (l Lease) Release() {
	l.mustBeMade()
	retired := l.giveBack()
	if retired {
		l.slot.destroy()
	}
}

func (l Lease) giveBack() (retired bool) {
	sl := l.slot
	s := sl.pool.m.Enter()
	defer sl.pool.m.Exit()
	if sl.withdrawn && l.returns+1 == sl.returns {
		return false
	}
	s.end(l)
	s.catchUp(0)
	wanted := s.isFit(sl) && s.staying() <= s.config.Size
	if wanted {
		s.shelve(sl)
	} else {
		s.retire(sl)
	}
	s.plan()
	return !wanted
}

// Discard destroys the resource.
func (l Lease) Discard() {
	l.withdraw(destroying)
	l.slot.destroy()
}

// Hijack frees the slot, and returns the resource.
func (l Lease) Hijack() Resource {
	l.withdraw(free)
	return l.slot.takeResource()
}

func (l Lease) withdraw(to phase) {
	l.mustBeMade()
	sl := l.slot
	sl.pool.m.Do(func(s *state) {
		s.end(l)
		sl.withdrawn = true
		s.byLifetime.Remove(sl)
		s.move(sl, to)
		s.update()
	})
}

// end makes l invalid. The caller must move its slot.
func (s *state) end(l Lease) {
	l.mustBeCurrent()
	if l.slot.loan != (check.Loan{}) {
		s.pool.loans.Return(l.slot.loan)
		l.slot.loan = check.Loan{}
	}
	l.slot.returns++
}

func (l Lease) mustBeMade() {
	if l.slot == nil {
		panic("structures: zero Lease")
	}
}

func (l Lease) mustBeCurrent() {
	if l.returns != l.slot.returns {
		panic("structures: Lease used after it ended")
	}
}
