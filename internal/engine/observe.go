package engine

import (
	"context"

	"github.com/autosynch/monitors/internal/container"
	"github.com/autosynch/monitors/internal/formula"
	"github.com/autosynch/monitors/internal/index"
	"github.com/autosynch/monitors/internal/primitive"
)

// observerRecords holds the records of observers. One that is released does not lock
// the monitor again, and its record is not free until it has woken.
var observerRecords container.Pool[waiter]

func recycleObserver(w *waiter) {
	w.reset()
	w.Prepare(nil, nil) // A pooled record must not keep its monitor alive.
	observerRecords.Put(w)
}

func (m *core) observe(ctx context.Context, p formula.Formula, s formula.State) error {
	w, err := m.enrollObserver(ctx, p, s)
	if w == nil {
		return err
	}
	defer recycleObserver(w)
	woken := w.Park()
	if !woken {
		m.withdraw(w)
	}
	switch {
	case !w.released:
		return ctx.Err()
	case w.extra != nil && w.extra.failure != nil:
		panic(w.extra.failure.Value)
	}
	return nil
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
	x := w.extras()
	x.notify = w.Channel()
	if w.Cancellable() {
		x.stop = primitive.OnCancel(ctx, func() {
			m.withdraw(w)
			recycleObserver(w)
		})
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
	record := observerRecords.Get()
	m.enroll(&m.waitState(s).observers, record, p, ctx.Done())
	if m.wantsAlarm() {
		m.setAlarm(false)
	}
	return record, nil
}

// releaseObserver ends the wait of w, whose predicate held or failed.
func (m *core) releaseObserver(due *index.Waiter, f *index.Failure) {
	q, w := m.waits, waiterOf(due)
	q.observers.Remove(&w.Waiter)
	if w.Cancelled() {
		return // The context ended first, and withdraw is on its way.
	}
	m.wakeups++
	w.released = true
	if x := w.extra; x != nil && x.notify != nil {
		stopped := x.stop == nil || x.stop()
		close(x.notify)
		if stopped { // Otherwise withdraw is on its way.
			recycleObserver(w)
		}
		return
	}
	if f != nil {
		w.extras().failure = f
	}
	q.released.Add(w.Waker())
}

// withdraw ends the wait of w, whose context has ended, unless a release got there first.
func (m *core) withdraw(w *waiter) {
	m.reenter()
	q := m.waits
	if w.InSet() {
		q.observers.Remove(&w.Waiter)
	}
	if !w.released {
		q.cancellations++
	}
	if q.alarm.timer.IsSet() {
		m.leave() // The timer may have been w's.
	} else {
		m.unlock()
	}
}
