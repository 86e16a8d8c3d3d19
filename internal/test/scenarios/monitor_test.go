//go:build explore

package scenarios_test

import (
	"context"

	"github.com/autosynch/monitors/internal/test/explore"
)

var _ = register("Monitor", []scenario{
	{"OneWaiter", explore.Unbounded, func() {
		var m checked
		together(m.waiting(background, hasItems(1), nothing), m.doing(addItems(1)))
	}},
	{"CancelAgainstPark", explore.Unbounded, func() {
		var m checked
		ctx := explore.NewContext()
		together(m.waiting(ctx, hasItems(1), nothing), ctx.Cancel)
	}},
	{"CancelBeforeTrue", explore.Unbounded, func() {
		var m checked
		ctx := explore.NewContext()
		together(
			func() { expect(!m.when(ctx, hasItems(1), nothing), "went ahead after its context ended") },
			func() { ctx.Cancel(); m.do(addItems(1)) })
	}},
	{"Equivalence", 3, func() {
		var m checked
		together(
			m.waiting(background, turnIs(2), nothing),
			m.waiting(background, turnIs(1), setTurn(2)),
			m.waiting(background, turnIs(0), setTurn(1)))
	}},
	{"Threshold", 2, func() {
		var m checked
		together(
			m.waiting(background, hasItems(2), addItems(-2)),
			m.waiting(background, hasItems(1), addItems(-1)),
			m.waiting(background, hasItems(2).not(), addItems(2)),
			m.doing(addItems(1)))
	}},
	{"NoneAndUnequal", 3, func() {
		var m checked
		together(
			m.waiting(background, isClosed, setTurn(1)),
			m.waiting(background, turnIs(0).not(), nothing),
			m.doing(closeWorld))
	}},
	{"OrAcrossTags", 2, func() {
		var m checked
		together(
			m.waiting(background, turnIs(1).or(hasItems(1)).or(isClosed), addItems(-1)),
			m.waiting(background, hasItems(1).or(hasWindow(1)), closeWorld),
			m.doing(addItems(1)),
			m.doing(setWindow(1, 1)))
	}},
	{"Conjunctions", 2, func() {
		var m checked
		both := turnIs(1).and(hasItems(1))
		together(
			m.waiting(background, both, addItems(-1)),
			m.waiting(background, both, addItems(-1)),
			func() { m.pulse(1); m.do(setTurn(1)) },
			m.doing(addItems(2)))
	}},
	{"Tables", 2, func() {
		var m checked
		stream := func(key int) func() {
			return m.waiting(background, hasWindow(key).and(hasItems(1)).or(isClosed), addItems(-1))
		}
		together(stream(1), stream(2),
			func() { m.do(setWindow(1, 1)); m.do(setWindow(2, 1)) },
			m.doing(addItems(2)))
	}},
	{"TableReplaced", 3, func() {
		var m checked
		together(
			m.waiting(background, hasWindow(1), nothing),
			m.waiting(background, turnIs(1), nothing),
			func() {
				m.do(setTurn(1))
				m.do(func(w *world) { *w = world{turn: 1}; w.windows.Set(1, 1) })
			})
	}},
	{"OldestFirst", 3, func() {
		var m checked
		// The eldest stays false for now, and has the younger's index searched first.
		parked("eldest", m.waiting(background, hasItems(2), nothing))
		parked("old", m.waiting(background, isClosed, setTurn(1)))
		parked("young", m.waiting(background, hasItems(1), func(w *world) { expect(w.turn == 1, "the younger went first") }))
		together(m.doing(func(w *world) { w.items, w.closed = 1, true }), m.doing(nothing))
		m.do(addItems(1))
	}},
	{"OlderComesDueBehindAWakeUp", 3, func() {
		var m checked
		parked("old", m.waiting(background, hasItems(2), addItems(-2)))
		parked("young", m.waiting(background, hasItems(1), addItems(-1)))
		explore.Atomically(func() {
			m.do(addItems(1))
			m.do(addItems(1))
			expect(m.Stats().Wakeups == 2, "the older was not woken")
		})
		explore.Settle()
		m.do(addItems(1))
	}},
	{"FutileWakeUpPassesOn", 3, func() {
		var m checked
		parked("old", m.waiting(background, hasItems(1), nothing))
		parked("young", m.waiting(background, isClosed, addItems(1)))
		together(m.doing(addItems(1)), m.doing(func(w *world) { w.items, w.closed = 0, true }))
	}},
	{"CancelAgainstWakeUp", 3, func() {
		var m checked
		ctx := explore.NewContext()
		parked("first", m.waiting(ctx, hasItems(1), nothing))
		parked("second", m.waiting(background, hasItems(1), nothing))
		together(m.doing(addItems(1)), ctx.Cancel)
	}},
	{"CancelledRecordReused", 3, func() {
		var m checked
		ctx := explore.NewContext()
		parked("woken first", m.serving(background, hasItems(1), nothing))
		parked("waiter", func() {
			m.when(ctx, hasItems(1), nothing)
			m.when(explore.NewContext(), hasItems(2), nothing)
		})
		together(m.doing(addItems(1)), ctx.Cancel)
		expect(m.Stats().FutileWakeups == 0, "the first wait's wake-up ended the second")
		m.do(addItems(1))
	}},
	{"TwoCancellations", 2, func() {
		var m checked
		ctx := explore.NewContext()
		together(
			m.waiting(ctx, hasItems(1), nothing),
			m.waiting(ctx, hasItems(1).or(isClosed), nothing),
			m.waiting(background, hasItems(1), nothing),
			func() { m.do(addItems(1)); ctx.Cancel() })
	}},
	{"Barging", 3, func() {
		var m checked
		together(
			m.waiting(background, hasItems(1), addItems(-1)),
			m.waiting(explore.NewContext(), hasItems(1), addItems(-1)),
			func() { m.do(addItems(1)); m.do(addItems(1)) })
	}},
	{"HandOff", 4, func() {
		var m checked
		parked("loser", m.waiting(background, hasItems(1), addItems(-1)))
		m.loseFourTimes()
		together(m.doing(addItems(1)), func() {
			expect(!m.TryWhen(items.AtLeast(1), addItems(-1)), "a fifth loss")
		}, m.doing(nothing))
	}},
	{"HandOffAgainstCancel", 3, func() {
		var m checked
		ctx := explore.NewContext()
		parked("loser", m.waiting(ctx, hasItems(1), nothing))
		m.loseFourTimes()
		together(m.doing(addItems(1)), ctx.Cancel, m.waiting(background, hasItems(1), nothing))
	}},
	{"HandOffFromWaitUntil", 3, func() {
		var m checked
		parked("loser", m.waiting(background, hasItems(1), closeWorld))
		m.loseFourTimes()
		together(func() {
			w := m.Enter()
			defer m.Exit()
			m.body(w, addItems(1))
			expect(m.WaitUntil(background, closed) == nil && w.closed, "WaitUntil returned early")
			m.body(w, nothing)
		}, m.doing(nothing))
	}},
	{"WaitUntilCancelled", 3, func() {
		var m checked
		ctx := explore.NewContext()
		together(func() {
			w := m.Enter()
			defer m.Exit()
			m.body(w, setTurn(1))
			expect(m.WaitUntil(ctx, closed) != nil, "WaitUntil returned nil")
			m.body(w, addItems(1))
		}, m.waiting(background, hasItems(1), nothing), ctx.Cancel)
	}},
	{"ObserverSeesPulse", 2, func() {
		var m checked
		parked("waiter", m.waiting(background, hasItems(1), nothing))
		parked("observer", func() { expect(m.Observe(background, turn.Is(1)) == nil, "Observe failed") })
		together(m.doing(addItems(1)), func() { m.pulse(1) })
	}},
	{"ObserverRecordReused", 3, func() {
		var m checked
		observing := func(ctx context.Context, n int) func() {
			return func() {
				expect(m.Observe(ctx, items.AtLeast(n)) == nil, "Observe failed")
				m.Do(func(w *world) { expect(w.items >= n, "released early") })
			}
		}
		parked("first", observing(background, 1))
		together(observing(background, 2), func() { m.do(addItems(1)); m.do(addItems(1)) })
	}},
	{"ObserverCancelled", 2, func() {
		var m checked
		ctx := explore.NewContext()
		observing := func(ctx context.Context, c condition) func() {
			return func() {
				err := m.Observe(ctx, c.predicate)
				m.Do(func(w *world) { expect(err != nil || c.plain(w), "released early") })
			}
		}
		together(observing(ctx, hasItems(1)), observing(explore.NewContext(), hasItems(1)), m.doing(addItems(1)), ctx.Cancel)
	}},
	{"ObserverCancelledFirst", 3, func() {
		var m checked
		ctx := explore.NewContext()
		var notified <-chan struct{}
		together(
			func() { expect(m.Observe(ctx, closed) != nil, "released after its context ended") },
			func() { notified = m.Notify(ctx, closed) },
			func() { ctx.Cancel(); m.do(closeWorld) })
		expect(!explore.Closed(notified), "notified after its context ended")
	}},
	{"Notify", 2, func() {
		var m checked
		ctx := explore.NewContext()
		racing, steady := m.Notify(ctx, turn.Is(1)), m.Notify(background, turn.Is(1))
		var late <-chan struct{}
		together(func() { m.pulse(1); late = m.Notify(ctx, closed) }, ctx.Cancel)
		expect(explore.Closed(steady) && !explore.Closed(late), "wrong channels closed")
		withdrawn := m.Stats().Cancellations
		expect(explore.Closed(racing) || withdrawn > 0, "neither closed nor withdrawn")
	}},
	{"BodyPanics", 3, func() {
		var m checked
		together(
			m.waiting(background, hasItems(1), nothing),
			m.waiting(background, hasItems(1), nothing),
			func() {
				p := panicOf(m.doing(func(w *world) { w.items++; panic("body") }))
				expect(p == "body", "panicked with %v", p)
			})
	}},
	{"ExpressionPanics", 2, func() {
		var m checked
		m.do(setTurn(1))
		panics := func(f func() error) func() {
			return func() { expect(panicOf(func() { _ = f() }) != nil, "no panic in the waiter") }
		}
		together(
			panics(func() error { return m.When(background, share.AtLeast(9), nothing) }),
			panics(func() error { return m.Observe(background, share.AtLeast(9)) }),
			m.waiting(background, turnIs(0), nothing),
			m.doing(setTurn(0)))
	}},
	{"GuardedExpression", 3, func() {
		var m checked
		m.do(setTurn(1))
		guarded := turnIs(0).not().and(condition{share.AtLeast(1), func(w *world) bool { return w.items/w.turn >= 1 }})
		together(m.waiting(background, guarded, nothing), m.doing(addItems(1)), func() { m.do(setTurn(0)); m.do(setTurn(1)) })
	}},
})
