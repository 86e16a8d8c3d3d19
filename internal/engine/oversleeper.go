package engine

import (
	"iter"

	"github.com/autosynch/monitors/internal/index"
)

// oversleepers yields those who are due although nobody is on the way who would wake them,
// observers first. That breaks the package's invariant, so their conditions must read something
// outside the monitor. It evaluates everybody, and is for checks and snapshots.
func (m *core) oversleepers() iter.Seq[*waiter] {
	return func(yield func(*waiter) bool) {
		ws := m.waits
		for _, set := range []*index.Set{&ws.observers, &ws.waiters} {
			for w := range set.All() {
				if (set == &ws.observers || w.Arrival < ws.woken) &&
					m.holdsWithoutClock(func() bool { return w.Predicate.Holds(ws.state, &m.tally) }) &&
					!yield(ownerOf(w)) {
					return
				}
			}
		}
		for l := m.queues; l != nil; l = l.next {
			w := l.first()
			if w.Arrival < ws.woken && m.holdsWithoutClock(func() bool { return l.guard(w) }) && !yield(w) {
				return
			}
		}
	}
}

// reason says why w, an oversleeper, is due.
func (w *waiter) reason() string {
	if !w.InSet() {
		return "its Guard holds"
	}
	return w.Predicate.Describe(nil) + " holds"
}

// holdsWithoutClock passes over a condition that panics or reads the clock: its timer
// may be about to fire. It leaves the tally as it was.
func (m *core) holdsWithoutClock(condition func() bool) (holds bool) {
	before := m.tally
	m.tally.ReadClock = false
	index.Succeeds(func() { holds = condition() && !m.tally.ReadClock })
	m.tally = before
	return holds
}
