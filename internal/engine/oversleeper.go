package engine

import (
	"iter"

	"github.com/autosynch/monitors/internal/formula"
	"github.com/autosynch/monitors/internal/index"
	"github.com/autosynch/monitors/internal/snapshot"
)

// An oversleeper is due, although nobody is on the way who would wake it. That breaks
// the invariant of waits, so its condition must read something outside the monitor.
type oversleeper struct {
	arrival   index.Arrival
	trace     *snapshot.Trace
	predicate formula.Formula // zero for the first of a queue
}

func (s oversleeper) reason() string {
	if s.predicate == (formula.Formula{}) {
		return "its Guard holds"
	}
	return s.predicate.Describe(nil) + " holds"
}

// oversleepers evaluates everybody who waits, observers first. It is for checks and
// snapshots, and counts no evaluation.
func (m *core) oversleepers() iter.Seq[oversleeper] {
	return func(yield func(oversleeper) bool) {
		q := m.waits
		before := index.Nobody
		if q.woken != nil {
			before = q.woken.Arrival()
		}
		for w := range q.observers.All() {
			if m.holdsWithoutClock(func() bool { return w.Predicate().Holds(q.state, &m.tally) }) &&
				!yield(oversleeper{w.Arrival(), traceOf(w), w.Predicate()}) {
				return
			}
		}
		for w := range q.waiters.All() {
			if w.Arrival() < before && m.holdsWithoutClock(func() bool { return w.Predicate().Holds(q.state, &m.tally) }) &&
				!yield(oversleeper{w.Arrival(), traceOf(w), w.Predicate()}) {
				return
			}
		}
		for l := m.queues; l != nil; l = l.next {
			c := l.calls.first
			if c.arrival < before && m.holdsWithoutClock(c.operation.isDue) &&
				!yield(oversleeper{arrival: c.arrival, trace: c.traced()}) {
				return
			}
		}
	}
}

// holdsWithoutClock passes over a condition that panics or reads the clock: its timer
// may be about to fire. It leaves the tally as it was.
func (m *core) holdsWithoutClock(condition func() bool) (holds bool) {
	before := m.tally
	m.tally.ReadClock = false
	failureOf(func() { holds = condition() && !m.tally.ReadClock })
	m.tally = before
	return holds
}

func traceOf(w *index.Waiter) *snapshot.Trace {
	if c, ok := w.Owner.(*call); ok {
		return c.traced()
	}
	return &waiterOf(w).extras().Trace
}
