package engine

import (
	"context"

	"github.com/autosynch/monitors/internal/container"
	"github.com/autosynch/monitors/internal/formula"
	"github.com/autosynch/monitors/internal/index"
	"github.com/autosynch/monitors/internal/primitive"
)

// observerRecords holds the records of observers. One that is released does not lock
// the monitor again, so its monitor cannot keep the record.
var observerRecords container.Pool[waiter]

func recycleObserver(w *waiter) {
	w.reset()
	w.notify, w.stop = nil, nil
	observerRecords.Put(w)
}

func (m *core) observe(ctx context.Context, p formula.Formula, s formula.State) error {
	w, err := m.enrollObserver(ctx, p, s)
	if w == nil {
		return err
	}
	woken := w.Park()
	if !woken {
		m.withdrawObserver(w)
	}
	if w.Failure != nil {
		panic(w.Failure.Value)
	}
	if !w.awake {
		err = ctx.Err()
	}
	if woken || !w.awake { // Otherwise a wake-up is still on its way to the record.
		recycleObserver(w)
	}
	return err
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
	w.notify = make(chan struct{})
	if w.Cancellable() {
		w.stop = primitive.OnCancel(ctx, func() {
			m.withdrawObserver(w)
			recycleObserver(w)
		})
	}
	return w.notify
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
			m.unlock()
		}
	}()
	m.forgetAlarm()
	if err := ctx.Err(); err != nil || p.Holds(s, &m.tally) {
		return nil, err
	}
	ws, record := m.waitState(s), observerRecords.Get()
	record.Predicate = p
	m.enroll(record, ctx.Done())
	if m.traces() {
		m.beginTrace(record)
	}
	ws.observers.Add(&record.Waiter)
	if m.wantsAlarm() {
		m.setAlarm(false)
	}
	return record, nil
}

// releaseObservers ends the wait of every observer that is due.
func (m *core) releaseObservers() {
	observers := &m.waits.observers
	for {
		before := observers.Len()
		observers.EachDue(m.release)
		if observers.Len() == before || !m.wantsAlarm() {
			return
		}
		m.forgetAlarm() // It may be for one who was released, so those who are left are asked again.
	}
}

// release ends the wait of an observer whose predicate held, or panicked with f.
func (m *core) release(due *index.Waiter, f *index.Failure) {
	w := ownerOf(due)
	m.waits.observers.Remove(due)
	if w.Cancelled() {
		return // The context ended first, and withdrawObserver is on its way.
	}
	m.wakeups++
	w.awake = true
	if w.notify == nil {
		w.Failure = f
		m.toWake.push(w)
		return
	}
	stopped := w.stop == nil || w.stop()
	close(w.notify)
	if stopped { // Otherwise withdrawObserver is on its way.
		recycleObserver(w)
	}
}

// withdrawObserver ends the wait of w, whose context has ended, unless a release got there first.
func (m *core) withdrawObserver(w *waiter) {
	m.reenter()
	ws := m.waits
	if w.InSet() {
		ws.observers.Remove(&w.Waiter)
	}
	if !w.awake {
		ws.cancellations++
	}
	if ws.alarm.timer.IsSet() {
		m.leave() // The timer may have been w's.
	} else {
		m.unlock()
	}
}
