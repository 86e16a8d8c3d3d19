package autosynch_test

import (
	"context"
	"fmt"
	"runtime"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/internal/test/contract"
	"github.com/autosynch/monitors/internal/test/testkit"
)

type (
	line      = autosynch.Line[world, int]
	operation = autosynch.Operation[world, int]
)

// takingItems has calls that take as many items as their value, and learn how many are left.
var takingItems = operation{
	Guard: func(w *world, n *int) bool { return *n <= w.items },
	Body: func(w *world, n *int) error {
		w.items -= *n
		*n = w.items
		return nil
	},
}

func indexed(op operation) operation {
	op.Guard, op.When = nil, func(_ *world, n *int) predicate { return items.AtLeast(*n) }
	return op
}

func startCall(ctx context.Context, l *line, n int) *testkit.Call {
	return testkit.Start(func() error { return testkit.ErrorOf(l.Do(ctx, n)) })
}

func arriveWith(n int) func(*world, *int) (bool, error) {
	return func(_ *world, r *int) (bool, error) {
		*r = n
		return false, nil
	}
}

// inEveryForm runs test with a Guard and with a When, through Do and through DoFunc.
func inEveryForm(t *testing.T, op operation, test func(t *testing.T, m *monitor, call func(context.Context, int) (int, error))) {
	for name, op := range map[string]operation{"Guard": op, "When": indexed(op)} {
		t.Run(name+", Do", func(t *testing.T) {
			inBothModes(t, func(t *testing.T, m *monitor) { test(t, m, autosynch.NewLine(m, op).Do) })
		})
		t.Run(name+", DoFunc", func(t *testing.T) {
			inBothModes(t, func(t *testing.T, m *monitor) {
				l := autosynch.NewLine(m, op)
				test(t, m, func(ctx context.Context, n int) (result int, err error) {
					err = l.DoFunc(ctx, arriveWith(n), func(r *int) { result = *r })
					return result, err
				})
			})
		})
	}
}

func TestLineContract(t *testing.T) {
	for _, op := range []operation{takingItems, indexed(takingItems)} {
		contract.Run(t, func() contract.Gate {
			m := new(monitor)
			l := autosynch.NewLine(m, op)
			return contract.Gate{
				Wait:     func(ctx context.Context, _ int) error { return testkit.ErrorOf(l.Do(ctx, 1)) },
				Admit:    func(int) { m.Do(addItems(1)) },
				Snapshot: m.Snapshot,
			}
		})
	}
}

func TestLineCarriesResultsAndErrorsOut(t *testing.T) {
	op := takingItems
	op.Body = func(w *world, n *int) error {
		if w.closed {
			return errOverdrawn
		}
		return takingItems.Body(w, n)
	}
	inEveryForm(t, op, func(t *testing.T, m *monitor, call func(context.Context, int) (int, error)) {
		time.AfterFunc(time.Second, func() { m.Do(addItems(10)) })
		for _, want := range []int{7, 4} { // The first waits, and the second does not.
			left, err := call(background, 3)
			require.NoError(t, err)
			assert.Equal(t, want, left)
		}
		time.AfterFunc(time.Second, func() { m.Do(func(w *world) { w.items, w.closed = 5, true }) })
		for range 2 {
			assert.Equal(t, errOverdrawn, testkit.ErrorOf(call(background, 5)))
		}
	})
}

func TestOnlyAGuardHoldsUpTheRest(t *testing.T) {
	for holdsUp, op := range map[bool]operation{true: takingItems, false: indexed(takingItems)} {
		inBothModes(t, func(t *testing.T, m *monitor) {
			l := autosynch.NewLine(m, op)
			startCall(background, l, 2)
			small := startCall(background, l, 1)
			m.Do(addItems(1))
			assert.Equal(t, holdsUp, small.Blocked())
			m.Do(addItems(2))
		})
	}
}

func TestLinesAndOtherWaitersGoInOneOrder(t *testing.T) {
	inBothModes(t, func(t *testing.T, m *monitor) {
		var order []int
		op := operation{
			Guard: func(w *world, _ *int) bool { return w.closed },
			Body: func(_ *world, i *int) error {
				order = append(order, *i)
				return nil
			},
		}
		lines := []*line{autosynch.NewLine(m, op), autosynch.NewLine(m, op)}
		for i := range 12 {
			switch note := func(*world) { order = append(order, i) }; i % 4 {
			case 2:
				startWhen(background, m, closed, note)
			case 3:
				startServe(background, m, closed, note)
			default:
				startCall(background, lines[i%4], i)
			}
		}
		m.Do(closeWorld)
		synctest.Wait()
		assert.Equal(t, []int{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11}, order)
	})
}

func TestAnExitAsksOnlyTheFirstInLine(t *testing.T) {
	testkit.SkipIfChecking(t)
	inBothModes(t, func(t *testing.T, m *monitor) {
		l := autosynch.NewLine(m, takingItems)
		for range 100 {
			startCall(t.Context(), l, 1)
		}
		evaluations, _ := cost(m, nothing)
		assert.Equal(t, 1, evaluations)
		m.Do(addItems(100))
	})
}

func TestCancelUndoesUnlessCommitted(t *testing.T) {
	op := takingItems
	op.Cancel = func(w *world, n *int) { w.turn += *n }
	op.Committed = func(_ *world, n *int) bool { return *n == 2 }
	inEveryForm(t, op, func(t *testing.T, m *monitor, call func(context.Context, int) (int, error)) {
		ctx, cancel := context.WithCancel(background)
		undone := m.Notify(background, turn.Is(1))
		committed := testkit.Start(func() error { return testkit.ErrorOf(call(ctx, 2)) })
		quitter := testkit.Start(func() error { return testkit.ErrorOf(call(ctx, 1)) })
		cancel()
		assert.Equal(t, context.Canceled, quitter.Err())
		assert.True(t, testkit.Fired(undone), "Cancel counts as an exit")
		assert.True(t, committed.Blocked())
		m.Do(addItems(2))
		assert.NoError(t, committed.Err())
	})
}

func TestPanicOfAnOperationIsRaisedInItsCallAlone(t *testing.T) {
	fail := func(w *world, n *int) bool {
		if *n == 1 && w.closed {
			panic("operation")
		}
		return false
	}
	for name, spoil := range map[string]func(*operation){
		"Guard":     func(op *operation) { op.Guard = func(w *world, n *int) bool { return fail(w, n) || w.closed } },
		"Body":      func(op *operation) { op.Body = func(w *world, n *int) error { fail(w, n); return nil } },
		"Committed": func(op *operation) { op.Committed = fail },
		"Cancel":    func(op *operation) { op.Cancel = func(w *world, n *int) { fail(w, n) } },
		"DueAt": func(op *operation) {
			op.Guard = func(w *world, n *int) bool { return w.closed && *n == 2 }
			op.DueAt = func(w *world, n *int) time.Time { fail(w, n); return time.Time{} }
		},
	} {
		t.Run(name, func(t *testing.T) {
			inBothModes(t, func(t *testing.T, m *monitor) {
				op := operation{Guard: func(w *world, _ *int) bool { return w.closed }}
				spoil(&op)
				l := autosynch.NewLine(m, op)
				ctx, cancel := context.WithCancel(background)
				defer cancel()
				owner, next := startCall(ctx, l, 1), startCall(background, l, 2)
				m.Do(func(w *world) {
					w.closed = true
					if op.Committed != nil || op.Cancel != nil {
						cancel()
					}
				})
				assert.Equal(t, "operation", owner.Panicked())
				assert.NoError(t, next.Err())
				if op.Committed == nil && op.Cancel == nil {
					assert.Equal(t, "operation", startCall(background, l, 1).Panicked(), "with no wait")
				}
			})
		})
	}
}

// dividing has a guard that panics while turn is zero.
var dividing = operation{Guard: func(w *world, n *int) bool { return *n <= w.items/w.turn }}

func TestEndedContextWinsAgainstAGuardThatPanics(t *testing.T) {
	inBothModes(t, func(t *testing.T, m *monitor) {
		m.Do(func(w *world) { w.turn = 1 })
		ctx, cancel := context.WithCancel(background)
		call := startCall(ctx, autosynch.NewLine(m, dividing), 1)
		m.Do(func(w *world) {
			cancel()
			w.turn = 0
		})
		assert.ErrorIs(t, call.Err(), context.Canceled)
	})
}

func TestGuardThatPanicsOutOfTurnIsAskedAgain(t *testing.T) {
	repair := func(w *world) { w.turn = 1 }
	broken := autosynch.Func(func(w *world) bool { return w.turn == 0 })
	for name, older := range map[string]func(m *monitor) error{
		"served": func(m *monitor) error { return m.Serve(background, broken, repair) },
		"woken":  func(m *monitor) error { return m.When(background, broken, repair) },
	} {
		t.Run(name, func(t *testing.T) {
			inBothModes(t, func(t *testing.T, m *monitor) {
				m.Do(repair)
				first := testkit.Start(func() error { return older(m) })
				second := startCall(background, autosynch.NewLine(m, dividing), 1)
				m.Do(func(w *world) { w.turn = 0 })
				assert.NoError(t, first.Err())
				require.True(t, second.Blocked())
				m.Do(addItems(1))
				assert.NoError(t, second.Err())
			})
		})
	}
}

func TestGuardThatCallsGoexitStrandsNobody(t *testing.T) {
	inBothModes(t, func(t *testing.T, m *monitor) {
		l := autosynch.NewLine(m, operation{Guard: func(w *world, n *int) bool {
			if w.closed && *n == 1 {
				runtime.Goexit()
			}
			return w.closed
		}})
		owner, next := startCall(background, l, 1), startCall(background, l, 2)
		go m.Do(func(w *world) { w.closed = true })
		assert.Contains(t, owner.Panicked(), "runtime.Goexit")
		assert.NoError(t, next.Err())
	})
}

func TestCommittedThatCallsGoexitStrandsNobody(t *testing.T) {
	inBothModes(t, func(t *testing.T, m *monitor) {
		op := takingItems
		op.Committed = func(*world, *int) bool {
			runtime.Goexit()
			return false
		}
		l := autosynch.NewLine(m, op)
		ctx, cancel := context.WithCancel(background)
		go func() { _, _ = l.Do(ctx, 1) }()
		synctest.Wait()
		next := startCall(background, l, 0)
		cancel()
		assert.NoError(t, next.Err())
	})
}

func TestArrivalIsUndoneIfTheConditionPanics(t *testing.T) {
	inBothModes(t, func(t *testing.T, m *monitor) {
		l := autosynch.NewLine(m, operation{
			When:   func(*world, *int) predicate { return predicate{} },
			Cancel: func(w *world, _ *int) { w.items-- },
		})
		assert.PanicsWithValue(t, "autosynch: zero Predicate", func() {
			_ = l.DoFunc(background, func(w *world, _ *int) (bool, error) { w.items++; return false, nil }, nil)
		})
		assert.True(t, m.TryWhen(items.AtMost(0), nothing))
	})
}

func TestArrivalCanEndTheCall(t *testing.T) {
	inBothModes(t, func(t *testing.T, m *monitor) {
		l, departures := autosynch.NewLine(m, takingItems), 0
		blocked := startCall(background, l, 1)
		for _, want := range []error{errOverdrawn, nil} {
			assert.Equal(t, want, l.DoFunc(background, func(_ *world, r *int) (bool, error) {
				assert.Zero(t, *r)
				*r = 5
				return want == nil, want
			}, func(*int) { departures++ }))
		}
		assert.Equal(t, 1, departures)
		m.Do(addItems(1))
		assert.NoError(t, blocked.Err())
	})
}

func TestDueAtFollowsATimeThatMoves(t *testing.T) {
	inBothModes(t, func(t *testing.T, m *monitor) {
		op, start := takingItems, time.Now()
		var deadline time.Time
		op.DueAt = func(*world, *int) time.Time { return deadline }
		call := startCall(background, autosynch.NewLine(m, op), 1)
		for _, d := range []time.Duration{time.Hour, 3 * time.Second, time.Minute} {
			time.Sleep(time.Second)
			m.Do(func(*world) { deadline = start.Add(d) })
			if d == 3*time.Second {
				m.Do(func(*world) { deadline = time.Time{} })
			}
		}
		require.NoError(t, call.Err())
		assert.Equal(t, time.Minute, time.Since(start))
	})
}

func TestLookingAtALine(t *testing.T) {
	inBothModes(t, func(t *testing.T, m *monitor) {
		l := autosynch.NewLine(m, takingItems)
		values := func() (all []int) {
			for n := range l.All() {
				all = append(all, *n)
			}
			return all
		}
		m.Do(func(*world) { assert.Nil(t, l.Front()) })
		ctx, cancel := context.WithCancel(background)
		startCall(ctx, l, 9)
		for n := 1; n <= 5; n++ {
			startCall(background, l, n)
		}
		m.Do(func(w *world) {
			cancel()
			assert.Equal(t, []int{1, 2, 3, 4, 5}, values())
			assert.Equal(t, []int{6, 9}, []int{l.Len(), *l.Front()})
			l.MoveToFront(func(n *int) bool { return *n%2 == 0 })
			assert.Equal(t, []int{2, 4, 1, 3, 5}, values())
			w.items = 7
		})
		m.Do(func(w *world) {
			assert.Equal(t, []int{3, 5}, values())
			w.items = 8
		})
	})
}

func TestSnapshotOfLines(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		m, op := new(monitor), takingItems
		op.Describe = func(_ *world, n, ahead *int) string { return fmt.Sprint("wants ", *n, "; behind: ", ahead != nil) }
		described := autosynch.NewLine(m, op)
		startCall(t.Context(), described, 1)
		startCall(t.Context(), autosynch.NewLine(m, indexed(takingItems)), 2)
		startCall(t.Context(), described, 3)
		startCall(t.Context(), autosynch.NewLine(m, takingItems), 4)
		worded := turn.Described(func(w *world, key int) string { return fmt.Sprint("turn ", key, " after ", w.turn) })
		startWhen(t.Context(), m, worded.Named("kept").Is(5).Or(closed).Or(items.Above(9)), nothing)
		s := m.Snapshot()
		require.Len(t, s.Waiters, 5)
		assert.Equal(t, 5, s.Stats.Waiting)
		for i, want := range []string{"^wants 1; behind: false$", "^items >= 2$", "^wants 3; behind: true$", "^in line for .*line_test.go", "^turn 5 after 0$"} {
			assert.Regexp(t, want, s.Waiters[i].Predicate)
		}
	})
}

//autosynchvet:ignore The conditions read outside the monitor on purpose.
func TestWaiterThatSleepsOnATrueConditionIsFound(t *testing.T) {
	testkit.SkipIfChecking(t)
	synctest.Test(t, func(t *testing.T) {
		var outside atomic.Bool
		op, leaky := operation{Guard: func(*world, *int) bool { return outside.Load() }}, autosynch.Func(func(*world) bool { return outside.Load() })
		m, checked := new(monitor), autosynch.New(world{}, autosynch.WithChecks())
		startCall(background, autosynch.NewLine(m, op), 0)
		startWhen(background, m, leaky, nothing)
		startWhen(t.Context(), m, closed, nothing)
		m.Notify(background, leaky)
		startCall(background, autosynch.NewLine(checked, op), 0)
		outside.Store(true)
		var due []bool
		for _, w := range m.Snapshot().Waiters {
			due = append(due, w.Due)
		}
		assert.Equal(t, []bool{true, true, false, true}, due)
		m.Do(nothing)
		assert.Contains(t, testkit.Start(func() error { checked.Do(nothing); return nil }).Panicked(), "its Guard holds")
	})
}

func TestLineDoesNotAllocate(t *testing.T) {
	testkit.SkipIfChecking(t)
	inEveryForm(t, takingItems, func(t *testing.T, m *monitor, call func(context.Context, int) (int, error)) {
		const waiting, rounds = 20, 100
		for range waiting {
			go func() {
				for range rounds + 1 {
					_, _ = call(background, 1)
				}
			}()
		}
		assert.Zero(t, testing.AllocsPerRun(rounds, func() {
			synctest.Wait()
			m.Do(func(w *world) { w.items = waiting })
			synctest.Wait()
		}))
	})
}

func TestLineLetsGoOfItsValues(t *testing.T) {
	for _, waits := range []bool{false, true} {
		inBothModes(t, func(t *testing.T, m *monitor) {
			l := autosynch.NewLine(m, autosynch.Operation[world, *payload]{Guard: func(w *world, _ **payload) bool { return w.closed || !waits }})
			p, reachable := testkit.NewPayload()
			call := testkit.Start(func() error { return testkit.ErrorOf(l.Do(background, p)) })
			m.Do(closeWorld)
			require.NoError(t, call.Err())
			synctest.Wait()
			assert.False(t, reachable())
			runtime.KeepAlive(l)
		})
	}
}

//autosynchvet:ignore Each is a mistake.
func TestLineMisuse(t *testing.T) {
	var noCtx context.Context
	m := new(monitor)
	l, both, timed := autosynch.NewLine(m, takingItems), indexed(takingItems), indexed(takingItems)
	both.Guard, timed.DueAt = takingItems.Guard, func(*world, *int) time.Time { return time.Time{} }
	leaving := autosynch.NewLine(m, operation{Guard: takingItems.Guard, Body: func(*world, *int) error { m.Exit(); return nil }})
	for _, c := range []struct {
		want string
		call func()
	}{
		{"NewLine on a nil Monitor", func() { autosynch.NewLine(nil, takingItems) }},
		{"NewLine needs either a Guard or a When", func() { autosynch.NewLine(m, operation{}) }},
		{"NewLine needs either a Guard or a When", func() { autosynch.NewLine(m, both) }},
		{"NewLine with a DueAt and no Guard", func() { autosynch.NewLine(m, timed) }},
		{"zero Line; make one with NewLine", func() { _, _ = new(line).Do(background, 0) }},
		{"zero Line; make one with NewLine", func() { _ = new(line).DoFunc(background, arriveWith(0), nil) }},
		{"nil Context", func() { _, _ = l.Do(noCtx, 0) }},
		{"nil Context", func() { _ = l.DoFunc(noCtx, arriveWith(0), nil) }},
		{"DoFunc of a nil function", func() { _ = l.DoFunc(background, nil, nil) }},
		{"MoveToFront of a nil function", func() { l.MoveToFront(nil) }},
		{"Described of a nil function", func() { items.Described(nil) }},
		{"Exit outside the monitor", func() { _, _ = leaving.Do(background, 0) }},
	} {
		assert.PanicsWithValue(t, "autosynch: "+c.want, c.call)
	}
	assert.NoError(t, testkit.ErrorOf(l.Do(background, 0)))
}

func TestPanicOfResetLeavesTheMonitor(t *testing.T) {
	m, op := new(monitor), takingItems
	op.Reset = func(*int) { panic("reset") }
	l := autosynch.NewLine(m, op)
	assert.PanicsWithValue(t, "reset", func() { _ = l.DoFunc(background, arriveWith(0), nil) })
	assert.True(t, m.TryWhen(turn.Is(0), nothing))
}

func TestPanicOfResetLeavesNothingForTheNextCall(t *testing.T) {
	op := takingItems
	op.Reset = func(*int) { panic("reset") }
	l := autosynch.NewLine(new(monitor), op)
	for range 2 {
		assert.PanicsWithValue(t, "reset", func() {
			_ = l.DoFunc(background, func(_ *world, n *int) (bool, error) {
				assert.Zero(t, *n)
				*n = 1
				return true, nil
			}, nil)
		})
	}
}

// As in shop := *barber.NewShop(n), which go vet accepts.
func TestLineFollowsAMonitorThatItsConstructorReturnsByValue(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var l *autosynch.Line[world, int]
		construct := func() *monitor {
			m := new(monitor)
			l = autosynch.NewLine(m, takingItems)
			return m
		}
		m := *construct()
		ctx, cancel := context.WithTimeout(background, time.Hour)
		defer cancel()
		call := startCall(ctx, l, 1)
		m.Do(addItems(1))
		assert.NoError(t, call.Err())
	})
}

func TestSpareRecordKeepsNoMonitorAlive(t *testing.T) {
	testkit.SkipIfChecking(t)
	synctest.Test(t, func(t *testing.T) {
		p, reachable := testkit.NewPayload()
		m := new(autosynch.Monitor[*payload])
		l := autosynch.NewLine(m, autosynch.Operation[*payload, int]{Guard: func(s **payload, _ *int) bool { return *s != nil }})
		call := testkit.Start(func() error { return testkit.ErrorOf(l.Do(background, 0)) })
		m.Do(func(s **payload) { *s = p })
		require.NoError(t, call.Err())
		synctest.Wait()
		assert.False(t, reachable())
	})
}
