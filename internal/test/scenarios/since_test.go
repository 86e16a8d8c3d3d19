//go:build explore

package scenarios_test

import (
	"time"

	"github.com/autosynch/monitors/internal/test/explore"
)

func hasElapsed(d time.Duration) condition {
	return condition{elapsed.AtLeast(d), func(w *world) bool { return !w.began.IsZero() && explore.Now().Sub(w.began) >= d }}
}

func advancing(d time.Duration) func() { return func() { explore.Advance(d) } }

func begun() *checked {
	m := new(checked)
	m.do(begin(explore.Epoch))
	return m
}

// closeAndPanic is a request that changes the state, and fails in its owner's own relay.
type closeAndPanic struct{}

func (closeAndPanic) Serve(w *world)  { w.closed = true; panic("request") }
func (closeAndPanic) Withdraw(*world) {}

var _ = register("Since", []scenario{
	{"FiringAgainstArrival", 3, func() {
		m := begun()
		together(m.waiting(background, hasElapsed(2), nothing), func() { explore.Advance(1); explore.Advance(1) })
	}},
	{"FiringAgainstExit", 2, func() {
		m := begun()
		parked("later", m.serving(background, hasElapsed(2), nothing))
		parked("sooner", m.waiting(background, hasElapsed(1), nothing))
		together(advancing(1), m.doing(nothing))
		expect(m.Stats().Waiting == 1, "the wrong number was woken")
		explore.Advance(1)
	}},
	{"FiringAgainstCancel", 2, func() {
		m, ctx := begun(), explore.NewContext()
		parked("served", m.serving(ctx, hasElapsed(1), nothing))
		parked("observer", func() { _ = m.Observe(ctx, elapsed.AtLeast(2)) })
		together(advancing(1), ctx.Cancel)
	}},
	{"FiringAgainstAMovedTime", 3, func() {
		m := begun()
		parked("waiter", m.waiting(background, hasElapsed(2), nothing))
		together(advancing(2), m.doing(begin(explore.Epoch.Add(5))))
		together(advancing(1), m.doing(begin(explore.Epoch.Add(1))))
	}},
	{"FiringBehindAWakeUp", 2, func() {
		m := begun()
		parked("plain", m.waiting(background, isClosed, nothing))
		parked("observer", func() { _ = m.Observe(background, elapsed.AtLeast(1)) })
		together(m.serving(background, hasElapsed(2).and(isClosed), nothing), m.doing(closeWorld), advancing(1))
		explore.Advance(1)
	}},
	{"ComesDueDuringASearch", 2, func() {
		m := begun()
		parked("older", m.serving(background, hasElapsed(1), setTurn(1)))
		parked("younger", m.serving(background, hasElapsed(1), func(w *world) { expect(w.turn == 1, "the younger went first") }))
		together(advancing(1), m.doing(nothing))
	}},
	{"NewcomerAsTheTimeComes", 2, func() {
		m := begun()
		parked("older", m.serving(background, hasElapsed(1), setTurn(1)))
		second := func(w *world) { expect(w.turn == 1, "the newcomer went first") }
		together(advancing(1), m.serving(background, hasElapsed(1), second))
	}},
	{"ComesDueAsARequestFails", 2, func() {
		m := begun()
		parked("older", m.waiting(background, hasElapsed(1), nothing))
		parked("younger", m.waiting(background, isClosed, nothing))
		together(advancing(1), func() {
			m.Enter()
			p := panicOf(func() { _ = m.ExitWhen(background, turn.Is(0), closeAndPanic{}) })
			expect(p == "request", "panicked with %v", p)
		})
	}},
	{"ComesDueAheadOfTryWhen", 2, func() {
		m := begun()
		parked("older", m.waiting(background, isClosed, nothing))
		parked("younger", m.waiting(background, hasElapsed(1), nothing))
		together(advancing(1), func() { m.TryWhen(turn.Is(0), closeWorld) })
	}},
	{"ObserverReleasedEarly", 1, func() {
		m := begun()
		m.Notify(background, elapsed.AtLeast(1).Or(closed))
		m.do(closeWorld)
	}},
	{"OneTimerLeftAlone", 0, func() {
		var m checked
		m.Notify(background, closed)
		m.do(begin(explore.Epoch))
		m.do(closeWorld)
		expect(explore.Clock() == explore.ClockUses{}, "time was used with nobody waiting on it")

		const waiting = 20
		for i := range waiting {
			m.Notify(background, elapsed.AtLeast(time.Duration(1+i*7%waiting)))
		}
		for i := range waiting {
			before := explore.Clock()
			m.do(addItems(1))
			after := explore.Clock()
			expect(after.Timers == 1 && after.TimerCalls == before.TimerCalls, "%+v, and then %+v", before, after)
			explore.Advance(1)
			explore.Settle()
			expect(m.Stats().Waiting == waiting-i-1, "the wrong number was woken")
		}
	}},
})

func isSilent(key int, d time.Duration) condition {
	return condition{silence.At(key).AtLeast(d), func(w *world) bool {
		seen := w.seen.Get(key)
		return !seen.IsZero() && explore.Now().Sub(seen) >= d
	}}
}

func see(key int, at time.Duration) func(*world) {
	return func(w *world) { w.seen.Set(key, explore.Epoch.Add(at)) }
}

var _ = register("SinceTable", []scenario{
	{"FiringAgainstAMovedTime", 1, func() {
		m := new(checked)
		m.do(see(1, 0))
		m.do(see(2, 5))
		parked("first", m.serving(background, isSilent(1, 2), nothing))
		parked("second", m.waiting(background, isSilent(2, 2), nothing))
		together(advancing(2), m.doing(see(1, 1)), m.doing(see(2, 2)))
		together(advancing(1))
		expect(m.Stats().Waiting == 1, "the wrong number was woken")
		explore.Advance(1)
	}},
	{"FiringAgainstCancel", 1, func() {
		m, ctx := new(checked), explore.NewContext()
		m.do(see(1, 0))
		parked("served", m.serving(ctx, isSilent(1, 1), nothing))
		parked("observer", func() { _ = m.Observe(background, silence.At(1).AtLeast(2)) })
		together(advancing(1), ctx.Cancel, m.doing(nothing))
		explore.Advance(1)
	}},
	{"OlderComesDueBehindAWakeUp", 1, func() {
		m := new(checked)
		m.do(see(1, 0))
		parked("plain", m.waiting(background, isClosed, func(*world) { explore.Advance(1) }))
		parked("older", m.serving(background, isSilent(1, 2), setTurn(1)))
		parked("younger", m.serving(background, isSilent(1, 1), func(w *world) { expect(w.turn == 1, "the younger went first") }))
		m.do(func(w *world) { w.closed = true; explore.Advance(1) })
	}},
})
