package autosynch

import "context"

// Observe waits until p holds at a moment when nobody is inside the monitor,
// and does not enter. It misses no such moment, however brief, but p may be
// false again when it returns. One exit releases all observers that it satisfies.
//
// If ctx is done before that moment, or already at the call, Observe returns
// ctx.Err().
func (m *Monitor[S]) Observe(ctx context.Context, p Predicate[S]) error {
	return m.core.observe(ctx, p.formula, &m.state)
}

func (m *core) observe(ctx context.Context, p formula, s statePointer) error {
	w, err := m.enrollObserver(ctx, p, s)
	if w == nil {
		return err
	}
	arrival := w.arrival
	m.sleep(w)
	if w.wasReleased(arrival) {
		return nil
	}
	released, failure := m.withdraw(w, arrival)
	switch {
	case released:
		return nil
	case failure != nil:
		panic(failure.value)
	}
	return ctx.Err()
}

// Notify is [Monitor.Observe] for a select statement. It returns a channel that
// is closed once p has held. If ctx ends first, the request is withdrawn and
// the channel is never closed. Cancel ctx when the channel is no longer wanted,
// or the request stays until p holds.
//
// If p panics during the call, so does Notify. A later panic has no goroutine
// to be raised in, and closes the channel so that the receiver does not hang.
func (m *Monitor[S]) Notify(ctx context.Context, p Predicate[S]) <-chan struct{} {
	return m.core.notify(ctx, p.formula, &m.state)
}

func (m *core) notify(ctx context.Context, p formula, s statePointer) <-chan struct{} {
	w, err := m.enrollObserver(ctx, p, s)
	switch {
	case err != nil:
		return make(chan struct{})
	case w == nil:
		return closedChannel
	}
	defer m.unlock()
	if w.wake == nil {
		w.wake = make(chan struct{})
	}
	x, arrival := w.extras(), w.arrival
	x.notify = true
	if w.done != nil {
		x.stop = afterFunc(ctx, func() { m.withdraw(w, arrival) })
	}
	return w.wake
}

var closedChannel = func() chan struct{} {
	c := make(chan struct{})
	close(c)
	return c
}()

// enrollObserver returns a new observer with the monitor locked, or nil with it
// unlocked if there is nothing to wait for.
func (m *core) enrollObserver(ctx context.Context, p formula, s statePointer) (w *waiter, err error) {
	mustBeWaitable(ctx, p)
	m.lock()
	defer func() {
		if w == nil {
			m.exitUnchanged()
		}
	}()
	if err := ctx.Err(); err != nil || p.holds(s, &m.evaluations) {
		return nil, err
	}
	return m.enroll(&m.waitState(s).observers, p, ctx.Done()), nil
}

func (w *waiter) wasReleased(a arrival) bool { return arrival(w.released.Load()) >= a }

// releaseObserver ends the wait of w, whose predicate held or failed.
func (q *waits) releaseObserver(w *waiter, f *failure) {
	q.observers.remove(w)
	if w.done != nil && isClosed(w.done) {
		return // The context ended first, and withdraw is on its way.
	}
	q.stats.Wakeups++
	x := w.extra
	notify := x != nil && x.notify
	if f != nil && !notify {
		w.extras().failure = f
		w.bell().ring()
		return
	}
	w.released.Store(uint64(w.arrival))
	if notify {
		if x.stop != nil {
			x.stop()
		}
		close(w.wake)
	} else {
		w.bell().ring()
	}
	q.observers.recycle(w)
}

// withdraw ends the observation that w was enrolled for with the given arrival,
// unless a release got there first.
func (m *core) withdraw(w *waiter, a arrival) (released bool, f *failure) {
	m.lockUnchecked()
	defer m.unlock()
	if w.wasReleased(a) {
		return true, nil
	}
	q := m.waits
	if w.registered {
		q.observers.remove(w)
	}
	if w.extra != nil {
		f = w.extra.failure
	}
	if f == nil {
		q.stats.Cancellations++
	}
	q.observers.recycle(w)
	return false, f
}
