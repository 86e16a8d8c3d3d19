package engine

import (
	"context"

	"github.com/autosynch/monitors/internal/formula"
	"github.com/autosynch/monitors/internal/index"
	"github.com/autosynch/monitors/internal/primitive"
)

func (m *core) observe(ctx context.Context, p formula.Formula, s formula.State) error {
	w, err := m.enrollObserver(ctx, p, s)
	if w == nil {
		return err
	}
	arrival := w.Arrival()
	w.Park()
	if w.wasReleased(arrival) {
		return nil
	}
	released, failure := m.withdraw(w, arrival)
	switch {
	case released:
		return nil
	case failure != nil:
		panic(failure.Value)
	}
	return ctx.Err()
}

func (m *core) notify(ctx context.Context, p formula.Formula, s formula.State) <-chan struct{} {
	w, err := m.enrollObserver(ctx, p, s)
	switch {
	case err != nil:
		return make(chan struct{})
	case w == nil:
		return closedChannel
	}
	defer m.unlock()
	x, arrival := w.extras(), w.Arrival()
	x.notify = make(chan struct{})
	if w.Cancellable() {
		x.stop = primitive.OnCancel(ctx, func() { m.withdraw(w, arrival) })
	}
	return x.notify
}

var closedChannel = func() chan struct{} {
	c := make(chan struct{})
	close(c)
	return c
}()

// enrollObserver returns a new observer with the monitor locked, or nil with it
// unlocked if there is nothing to wait for.
func (m *core) enrollObserver(ctx context.Context, p formula.Formula, s formula.State) (w *waiter, err error) {
	mustBeWaitable(ctx, p)
	m.lock()
	defer func() {
		if w == nil {
			m.exitUnchanged()
		}
	}()
	m.forgetAlarm()
	if err := ctx.Err(); err != nil || p.Holds(s, &m.tally) {
		return nil, err
	}
	w = m.enroll(&m.waitState(s).observers, p, ctx.Done())
	if m.wantsAlarm() {
		m.setAlarm(false)
	}
	return w, nil
}

// releaseObserver ends the wait of w, whose predicate held or failed.
func (m *core) releaseObserver(due *index.Waiter, f *index.Failure) {
	q, w := m.waits, waiterOf(due)
	q.observers.Remove(&w.Waiter)
	if w.Cancelled() {
		return // The context ended first, and withdraw is on its way.
	}
	m.wakeups++
	x := w.extra
	notify := x != nil && x.notify != nil
	if f != nil && !notify {
		w.extras().failure = f
		q.released.Add(w.Waker())
		return
	}
	if notify {
		if x.stop != nil {
			x.stop()
		}
		close(x.notify)
	} else {
		q.released.Add(w.Waker())
	}
	q.observers.release(w)
}

// withdraw ends the observation that w was enrolled for with the given arrival,
// unless a release got there first.
func (m *core) withdraw(w *waiter, a index.Arrival) (released bool, f *index.Failure) {
	m.reenter()
	q := m.waits
	if q.alarm.timer != nil {
		defer m.leave() // The timer may have been w's.
	} else {
		defer m.unlock()
	}
	if w.wasReleased(a) {
		return true, nil
	}
	if w.InSet() {
		q.observers.Remove(&w.Waiter)
	}
	if w.extra != nil {
		f = w.extra.failure
	}
	if f == nil {
		q.cancellations++
	}
	q.observers.recycle(w)
	return false, f
}
