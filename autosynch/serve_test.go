package autosynch_test

import (
	"context"
	"fmt"
	"runtime"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/internal/test/testkit"
)

func startServe(ctx context.Context, m *monitor, p predicate, f func(*world)) *testkit.Call {
	return testkit.Start(func() error { return m.Serve(ctx, p, f) })
}

func startExitWhen(ctx context.Context, m *monitor, p predicate, r autosynch.Request[world]) *testkit.Call {
	return testkit.Start(func() error {
		m.Enter()
		return m.ExitWhen(ctx, p, r)
	})
}

func TestLeaverServesAllWhoAreDue(t *testing.T) {
	for _, waiting := range []int{3, 100, 5 * autosynch.MaxSpares} {
		inBothModes(t, func(t *testing.T, m *monitor) {
			served := 0
			for i := range waiting + 1 {
				ctx := []context.Context{background, t.Context()}[i%2]
				startServe(ctx, m, items.Above(0), func(w *world) {
					assert.Equal(t, i, served, "oldest first")
					served++
					w.items--
				})
			}
			m.Do(addItems(waiting))
			assert.Equal(t, waiting, served, "before any of them ran")
			assert.EqualValues(t, waiting, m.Stats().Wakeups)
			m.Do(addItems(1))
		})
	}
}

func TestServedAndPlainGoInOneOrder(t *testing.T) {
	inBothModes(t, func(t *testing.T, m *monitor) {
		var order []int
		for i := range 6 {
			note := func(*world) { order = append(order, i) }
			if i%3 == 1 {
				startWhen(background, m, closed, note)
			} else {
				startServe(background, m, closed, note)
			}
		}
		m.Do(closeWorld)
		synctest.Wait()
		assert.Equal(t, []int{0, 1, 2, 3, 4, 5}, order)
	})
}

func TestObserversSeeEachAction(t *testing.T) {
	inBothModes(t, func(t *testing.T, m *monitor) {
		startServe(background, m, turn.Is(1), setTurn(2))
		startServe(background, m, turn.Is(2), setTurn(3))
		first, second := m.Notify(background, turn.Is(1)), m.Notify(background, turn.Is(2))
		m.Do(setTurn(1))
		assert.True(t, testkit.Fired(first) && testkit.Fired(second))
	})
}

func TestActionCanEndItsLeaversWait(t *testing.T) {
	inBothModes(t, func(t *testing.T, m *monitor) {
		startServe(background, m, turn.Is(1), setTurn(2))
		startServe(background, m, turn.Is(3), setTurn(4))
		w := m.Enter()
		w.turn = 1
		require.NoError(t, m.WaitUntil(background, turn.Is(2)))
		w.turn = 3
		require.NoError(t, m.ExitWhen(background, turn.Is(4), new(request)))
	})
}

//autosynchvet:ignore Each action is a mistake.
func TestActionFailsInItsOwnerAlone(t *testing.T) {
	var m *monitor
	for want, action := range map[string]func(*world){
		"action":                                   func(*world) { panic("action") },
		"autosynch: Exit outside the monitor":      func(*world) { m.Exit() },
		"autosynch: WaitUntil outside the monitor": func(*world) { _ = m.WaitUntil(background, closed) },
		"autosynch: ExitWhen outside the monitor":  func(*world) { _ = m.ExitWhen(background, closed, new(request)) },
	} {
		inBothModes(t, func(t *testing.T, fresh *monitor) {
			m = fresh
			owner, next := startServe(t.Context(), m, turn.Is(1), action), startServe(background, m, turn.Is(1), nothing)
			require.NotPanics(t, func() { m.Do(setTurn(1)) })
			assert.Equal(t, want, owner.Panicked())
			require.NoError(t, next.Err())
			assert.Equal(t, want, startServe(background, m, turn.Is(1), action).Panicked(), "with no wait")
		})
	}
}

func TestPredicateThatCallsGoexitStrandsNoCall(t *testing.T) {
	inBothModes(t, func(t *testing.T, m *monitor) {
		exit := true
		call := startServe(background, m, autosynch.Func(func(w *world) bool {
			if w.closed && exit {
				exit = false
				runtime.Goexit()
			}
			return w.closed
		}), nothing)
		go m.Do(func(w *world) { w.closed = true })
		assert.NoError(t, call.Err())
	})
}

func TestActionThatCallsGoexitStrandsNobody(t *testing.T) {
	for how, leave := range map[string]func(*monitor){
		"Exit":      func(m *monitor) { m.Do(closeWorld) },
		"WaitUntil": func(m *monitor) { m.Do(func(w *world) { w.closed = true; _ = m.WaitUntil(background, turn.Is(1)) }) },
		"ExitWhen":  func(m *monitor) { m.Enter().closed = true; _ = m.ExitWhen(background, turn.Is(1), new(request)) },
	} {
		t.Run(how, func(t *testing.T) {
			inBothModes(t, func(t *testing.T, m *monitor) {
				owner, next := startServe(background, m, closed, func(*world) { runtime.Goexit() }), startServe(background, m, closed, nothing)
				go leave(m)
				assert.Contains(t, owner.Panicked(), "runtime.Goexit")
				require.NoError(t, next.Err())
			})
		})
	}
}

func TestBrokenInvariantIsRaisedInTheActionsOwner(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		m := autosynch.New(world{}, autosynch.WithInvariant(notOverdrawn))
		owner := startServe(background, m, closed, addItems(-1))
		startServe(background, m, closed, addItems(1))
		require.NotPanics(t, func() { m.Do(closeWorld) })
		require.ErrorIs(t, owner.Panicked().(error), errOverdrawn)

		r := &request{withdraw: addItems(1)}
		m.Enter().items--
		assert.Panics(t, func() { _ = m.ExitWhen(background, closed, r) })
		assert.Equal(t, 1, r.withdrawn)
	})
}

func TestRequestIsServedOrWithdrawnOnce(t *testing.T) {
	for how, c := range map[string]struct {
		start  func(context.Context, context.CancelFunc, *monitor, *request) *testkit.Call
		served bool
	}{
		"served": {func(ctx context.Context, cancel context.CancelFunc, m *monitor, r *request) *testkit.Call {
			defer cancel()
			defer m.Do(closeWorld)
			return startExitWhen(ctx, m, closed, r)
		}, true},
		"cancelled": {func(ctx context.Context, cancel context.CancelFunc, m *monitor, r *request) *testkit.Call {
			defer cancel()
			return startExitWhen(ctx, m, closed, r)
		}, false},
		"cancelled just before it is due": {func(ctx context.Context, cancel context.CancelFunc, m *monitor, r *request) *testkit.Call {
			defer m.Do(func(w *world) { cancel(); w.closed = true })
			return startExitWhen(ctx, m, closed, r)
		}, false},
		"done at the call": {func(_ context.Context, _ context.CancelFunc, m *monitor, r *request) *testkit.Call {
			return startExitWhen(testkit.Cancelled(), m, turn.Is(0), r)
		}, false},
	} {
		t.Run(how, func(t *testing.T) {
			inBothModes(t, func(t *testing.T, m *monitor) {
				ctx, cancel := context.WithCancel(background)
				defer cancel()
				r, next := &request{serve: addItems(1), withdraw: addItems(1)}, startServe(background, m, items.Above(0), nothing)
				assert.Equal(t, c.served, c.start(ctx, cancel, m, r).Err() == nil)
				assert.Equal(t, c.served, r.served == 1)
				assert.Equal(t, 1, r.served+r.withdrawn)
				require.NoError(t, next.Err(), "either method counts as an exit")
			})
		})
	}
}

func TestExitWhenPanicsOutside(t *testing.T) {
	inBothModes(t, func(t *testing.T, m *monitor) {
		var noCtx context.Context
		r := new(request)
		assert.Equal(t, "autosynch: nil Context", startExitWhen(noCtx, m, closed, r).Panicked())
		assert.Equal(t, "autosynch: zero Predicate", startExitWhen(background, m, predicate{}, r).Panicked())
		assert.NotNil(t, startExitWhen(background, m, share.Above(0), r).Panicked())
		assert.Equal(t, request{withdrawn: 3}, *r)
		assert.Equal(t, "autosynch: ExitWhen of a nil Request", startExitWhen(background, m, closed, nil).Panicked())
		assert.PanicsWithValue(t, "autosynch: Serve of a nil function", func() { _ = m.Serve(background, closed, nil) })
	})
}

type describedRequest struct{ request }

func (*describedRequest) Describe(w *world) string { return fmt.Sprintf("wants 2; has %d", w.items) }

func TestRequestDescribesItself(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		m := autosynch.New(world{items: 1}, autosynch.WithName("stock"))
		startExitWhen(t.Context(), m, items.AtLeast(2), new(describedRequest))
		startServe(t.Context(), m, closed, nothing)
		assert.Equal(t, "stock: 2 waiting\n  wants 2; has 1, for 0s\n  waits closed (closed = false) for 0s", withoutCallSites(m.Snapshot()).String())
	})
}

func TestServedWaitsDoNotAllocate(t *testing.T) {
	testkit.SkipIfChecking(t)
	inBothModes(t, func(t *testing.T, m *monitor) {
		const waiting, rounds = 20, 100
		for range waiting {
			go func() {
				r := &request{serve: addItems(-1)}
				for range rounds + 1 {
					m.Enter()
					_ = m.ExitWhen(background, items.Above(0), r)
				}
			}()
		}
		// Each is served once a round, since a second request finds no item.
		assert.Zero(t, testing.AllocsPerRun(rounds, func() {
			synctest.Wait()
			m.Do(func(w *world) { w.items = waiting })
			synctest.Wait()
		}))
	})
}

func TestFinishedRequestIsLetGo(t *testing.T) {
	inBothModes(t, func(t *testing.T, m *monitor) {
		p, reachable := testkit.NewPayload()
		call := startServe(background, m, closed, func(*world) { runtime.KeepAlive(p) })
		m.Do(closeWorld)
		require.NoError(t, call.Err())
		synctest.Wait()
		assert.False(t, reachable())
	})
}
