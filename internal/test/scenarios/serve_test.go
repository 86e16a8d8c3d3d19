//go:build explore

package scenarios_test

import (
	"context"

	"github.com/autosynch/monitors/internal/test/explore"
)

// A ticket is a request that holds turn until it is served or withdrawn.
type ticket struct{ served, withdrawn int }

func (t *ticket) Serve(w *world)    { t.served++; w.turn-- }
func (t *ticket) Withdraw(w *world) { t.withdrawn++; w.turn-- }

func (m *checked) queueing(ctx context.Context, c condition) func() {
	return func() {
		var t ticket
		m.Enter().turn++
		err := m.ExitWhen(ctx, c.predicate, &t)
		expect(t.served+t.withdrawn == 1 && (err == nil) == (t.served == 1), "%+v with error %v", t, err)
	}
}

var _ = register("Serve", []scenario{
	{"OneWaiter", explore.Unbounded, func() {
		var m checked
		together(m.serving(background, hasItems(1), nothing), m.doing(addItems(1)))
	}},
	{"AgainstCancel", 4, func() {
		var m checked
		ctx := explore.NewContext()
		parked("first", m.serving(ctx, hasItems(1), nothing))
		parked("second", m.serving(background, hasItems(1), nothing))
		together(m.doing(addItems(1)), ctx.Cancel)
	}},
	{"CancelBeforeTrue", explore.Unbounded, func() {
		var m checked
		ctx := explore.NewContext()
		together(
			func() { expect(!m.serve(ctx, hasItems(1), nothing), "served after its context ended") },
			func() { ctx.Cancel(); m.do(addItems(1)) })
	}},
	{"MixedWithPlain", 2, func() {
		var m checked
		inTurn := func(n int) func(*world) {
			return func(w *world) { expect(w.turn == n, "%d went out of turn", n); w.turn++ }
		}
		parked("served", m.serving(background, isClosed, inTurn(0)))
		parked("plain", m.waiting(background, isClosed, inTurn(1)))
		parked("served last", m.serving(background, isClosed, inTurn(2)))
		together(m.doing(closeWorld), m.doing(nothing))
	}},
	{"BehindACancelledPlainWaiter", 2, func() {
		var m checked
		ctx := explore.NewContext()
		parked("plain", m.waiting(ctx, hasItems(1), nothing))
		together(m.serving(background, hasItems(1), nothing), m.doing(addItems(1)), ctx.Cancel)
	}},
	{"RecordReusedBeforeItsBellRings", 2, func() {
		var m checked
		parked("first", m.serving(background, turnIs(1), nothing))
		together(m.doing(setTurn(1)), m.waiting(background, isClosed, nothing), m.serving(background, turnIs(1), closeWorld))
	}},
	{"RecordReusedAfterCancel", 2, func() {
		var m checked
		ctx := explore.NewContext()
		parked("first", m.serving(ctx, turnIs(1), nothing))
		together(func() { m.do(setTurn(1)); m.serve(background, isClosed, nothing) }, ctx.Cancel)
		m.do(closeWorld)
	}},
	{"ActionEndsItsLeaversWait", 3, func() {
		var m checked
		together(m.serving(background, turnIs(1), closeWorld), func() {
			m.Enter().turn = 1
			defer m.Exit()
			expect(m.WaitUntil(background, closed) == nil, "WaitUntil failed")
		})
	}},
	{"Withdrawal", 2, func() {
		var m checked
		ctx := explore.NewContext()
		parked("first", m.queueing(ctx, isClosed))
		// The second is due once its ticket is the only one out.
		together(m.queueing(background, turnIs(1)), ctx.Cancel, m.doing(closeWorld))
	}},
	{"ObserverSeesAction", 2, func() {
		var m checked
		parked("first", m.serving(background, turnIs(1), setTurn(2)))
		parked("observer", func() { expect(m.Observe(background, turn.Is(2)) == nil, "Observe failed") })
		together(m.serving(background, turnIs(2), setTurn(3)), m.doing(setTurn(1)))
	}},
	{"ActionPanics", 2, func() {
		var m checked
		together(
			func() {
				p := panicOf(m.serving(background, hasItems(1), func(w *world) { w.closed = true; panic("action") }))
				expect(p == "action", "panicked with %v", p)
			},
			m.serving(background, isClosed, nothing),
			m.doing(addItems(1)))
	}},
})
