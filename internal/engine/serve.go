package engine

import (
	"context"

	"github.com/autosynch/monitors/internal/formula"
	"github.com/autosynch/monitors/internal/index"
	"github.com/autosynch/monitors/internal/values"
)

// A Request is an autosynch.Request.
type Request[S any] interface {
	Serve(*S)
	Withdraw(*S)
}

// A request is a Request with its state type erased. It stays with its waiter's
// record, empty, to be used again.
type request interface {
	serve()
	withdraw()
	describe() (text string, ok bool)
	clear()
}

type boxedRequest[S any, R Request[S]] struct {
	request R
	state   *S
}

func (b *boxedRequest[S, R]) serve()    { b.request.Serve(b.state) }
func (b *boxedRequest[S, R]) withdraw() { b.request.Withdraw(b.state) }

func (b *boxedRequest[S, R]) describe() (string, bool) {
	d, ok := any(b.request).(interface{ Describe(*S) string })
	if !ok {
		return "", false
	}
	return values.OrPanic(func() string { return d.Describe(b.state) }), true
}

func (b *boxedRequest[S, R]) clear() {
	var none R
	b.request = none
}

// Serve has r served once p holds. It is called outside m.
func Serve[S any, R Request[S]](ctx context.Context, m *Monitor[S], p formula.Formula, r R) error {
	mustBeWaitable(ctx, p)
	c := &m.core
	c.lock()
	inside := true
	defer func() {
		if inside {
			c.exit()
		}
	}()
	if err := ctx.Err(); err != nil {
		return err
	}
	if p.Holds(&m.state, &c.tally) {
		c.serveOwn(func() { r.Serve(&m.state) })
		return nil
	}
	w := enrollRequest(m, p, ctx.Done(), r)
	inside = false
	return c.awaitService(ctx, w, c.wantsAlarm())
}

// ExitWhen leaves m, and has r served once p holds.
func ExitWhen[S any, R Request[S]](ctx context.Context, m *Monitor[S], p formula.Formula, r R) error {
	c := &m.core
	c.mustBeInside("autosynch: ExitWhen outside the monitor")
	if ctx == nil || p.Left().Atom == nil || c.checks != nil || ctx.Err() != nil {
		if err := c.refuseRequest(ctx, p, func() { r.Withdraw(&m.state) }); err != nil {
			return err
		}
	}
	return c.awaitService(ctx, enrollRequest(m, p, ctx.Done(), r), true)
}

// refuseRequest withdraws a request and leaves, if it fails or panics.
func (m *core) refuseRequest(ctx context.Context, p formula.Formula, withdraw func()) (err error) {
	accepted := false
	defer func() {
		if !accepted {
			defer m.exit()
			m.serveOwn(withdraw)
		}
	}()
	mustBeWaitable(ctx, p)
	if err = ctx.Err(); err == nil {
		m.checkInvariants()
	}
	accepted = err == nil
	return err
}

// serveOwn calls a method of the caller's own request. As on any other goroutine,
// the monitor does not count as held, so that the method cannot wait or leave.
func (m *core) serveOwn(method func()) {
	m.held = false
	defer func() { m.held = true }()
	method()
}

func enrollRequest[S any, R Request[S]](m *Monitor[S], p formula.Formula, done <-chan struct{}, r R) *waiter {
	q := m.core.waitState(&m.state)
	w := m.core.enroll(&q.waiters, p, done)
	x := w.extras()
	box, ok := x.request.(*boxedRequest[S, R])
	if !ok {
		box = &boxedRequest[S, R]{state: &m.state}
		x.request = box
	}
	box.request, w.served, q.serving = r, true, true
	return w
}

// awaitService unlocks the monitor, and sleeps until w is served or ctx ends.
func (m *core) awaitService(ctx context.Context, w *waiter, relay bool) error {
	arrival := w.Arrival()
	if relay && m.relayFor(w) {
		return m.collect(ctx, w, arrival)
	}
	w.Park()
	if w.wasReleased(arrival) {
		return nil
	}
	m.reenter()
	return m.collect(ctx, w, arrival)
}

// collect leaves the monitor with the outcome of a served wait that did not end
// with a plain release. The lock settles the race between a leaver and the end of
// the context: whoever has it first takes w out of the index.
func (m *core) collect(ctx context.Context, w *waiter, a index.Arrival) error {
	if w.wasReleased(a) {
		m.unlock()
		return nil
	}
	if f := m.abandon(w); f != nil {
		panic(f.Value)
	}
	return ctx.Err()
}

// abandon withdraws w, unless a leaver has, and leaves the monitor. It returns
// the panic that w is to raise.
func (m *core) abandon(w *waiter) (f *index.Failure) {
	q := m.waits
	defer func() {
		f = w.extra.failure
		q.waiters.recycle(w)
		m.leave()
	}()
	if w.InSet() {
		w.awake = true
		q.stats.Cancellations++
		m.settle(w, false)
	}
	return nil
}

// serve deals with w, which a search found to be due.
func (m *core) serve(w *waiter, sure bool) {
	q := m.waits
	if w.Cancelled() {
		w.awake = true // The end of its context woke it, and it will lock.
		q.stats.Cancellations++
		m.settle(w, false)
		return
	}
	if !sure {
		if sure, w.extra.failure = q.waiters.Evaluate(&w.Waiter); !sure && w.extra.failure == nil {
			return // Time has made it false again.
		}
	}
	m.settle(w, sure)
}

// settle takes w out of the index, and serves or withdraws its request. A panic
// is kept for w. Unless w was served and is released, it keeps its record.
func (m *core) settle(w *waiter, serve bool) {
	q, x := m.waits, w.extra
	q.waiters.Remove(&w.Waiter)
	if !w.awake {
		q.stats.Wakeups++
		q.wakeList.Add(w.Waker())
	}
	returned := false
	defer func() {
		if m.held = true; !returned {
			x.fail(recover())
		}
	}()
	if m.held = false; serve {
		x.request.serve()
	} else {
		x.request.withdraw()
	}
	if m.checks != nil {
		m.checkInvariants()
	}
	if returned = true; serve {
		q.waiters.release(w)
	}
}

func (x *waiterExtra) fail(value any) {
	if value == nil {
		value = "autosynch: a served action called runtime.Goexit or panic(nil)"
	}
	x.failure = &index.Failure{Value: value}
}

// An action that calls runtime.Goexit, as testing.T.FailNow does, ends the
// goroutine that runs it. The next two functions then still leave the monitor.

func (m *core) relayDespiteGoexit() {
	returned := false
	defer func() {
		if !returned {
			m.leave()
		}
	}()
	m.relay()
	returned = true
}

// relayFor is the relay of the goroutine that is about to sleep as w. It reports
// whether that has settled w itself, which then did not have to wait.
func (m *core) relayFor(w *waiter) (settled bool) {
	arrival, returned := w.Arrival(), false
	defer func() {
		switch {
		case returned:
		case w.wasReleased(arrival):
			m.leave()
		default:
			m.abandon(w)
		}
	}()
	w.awake = true
	m.relay()
	if returned, settled = true, !w.InSet(); !settled {
		w.awake = false
	} else if w.wasReleased(arrival) {
		m.waits.stats.Waits--
	}
	return settled
}
