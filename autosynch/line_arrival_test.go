package autosynch_test

import (
	"context"
	"errors"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/internal/test/testkit"
)

//autosynchvet:ignore The predicate reads the call's value, so it is made for each call.
func TestPredicateCanReadItsCallsValue(t *testing.T) {
	op := takingItems
	op.Guard = nil
	op.When = func(_ *world, need *int) predicate {
		return autosynch.Func(func(w *world) bool { return w.items >= *need })
	}
	inBothModes(t, func(t *testing.T, m *monitor) {
		l := autosynch.NewLine(m, op)
		first := startCall(background, l, 7)
		second := testkit.Start(func() error { return l.DoFunc(background, arriveWith(9), nil) })
		require.True(t, first.Blocked() && second.Blocked())
		m.Do(addItems(8))
		require.NoError(t, first.Err())
		require.True(t, second.Blocked())
		m.Do(addItems(8))
		require.NoError(t, second.Err())
	})
}

func TestEveryFunctionSeesOneAddress(t *testing.T) {
	inBothModes(t, func(t *testing.T, m *monitor) {
		// A Builder panics if it is used at a second address.
		note := func(b *strings.Builder, step string) {
			if !strings.Contains(b.String(), step) {
				b.WriteString(step)
			}
		}
		var reset []string
		l := autosynch.NewLine(m, autosynch.Operation[world, strings.Builder]{
			Guard:     func(w *world, b *strings.Builder) bool { note(b, " guard"); return w.closed },
			Committed: func(_ *world, b *strings.Builder) bool { note(b, " committed"); return false },
			Body:      func(_ *world, b *strings.Builder) error { note(b, " body"); return nil },
			Cancel:    func(_ *world, b *strings.Builder) { note(b, " cancel") },
			Reset: func(b *strings.Builder) {
				note(b, " reset")
				reset = append(reset, b.String())
				b.Reset()
			},
		})
		start := func(ctx context.Context, name string) *testkit.Call {
			return testkit.Start(func() error {
				return l.DoFunc(ctx, func(_ *world, b *strings.Builder) (bool, error) {
					note(b, name)
					return false, nil
				}, func(b *strings.Builder) { note(b, " depart") })
			})
		}
		ctx, cancel := context.WithCancel(background)
		served, cancelled := start(background, "a"), start(ctx, "b")
		cancel()
		require.ErrorIs(t, cancelled.Err(), context.Canceled)
		m.Do(closeWorld)
		require.NoError(t, served.Err())
		assert.Equal(t, []string{"b committed cancel reset", "a guard body depart reset"}, reset)
	})
}

//autosynchvet:ignore The other line is for one call.
func TestArrivalThatMakesAnOlderWaiterDueGoesAfterIt(t *testing.T) {
	for name, older := range map[string]func(*monitor, *line) error{
		"same line": func(_ *monitor, l *line) error { return testkit.ErrorOf(l.Do(background, 1)) },
		"other line": func(m *monitor, _ *line) error {
			return testkit.ErrorOf(autosynch.NewLine(m, takingItems).Do(background, 1))
		},
		"Serve": func(m *monitor, _ *line) error { return m.Serve(background, items.AtLeast(1), addItems(-1)) },
		"When":  func(m *monitor, _ *line) error { return m.When(background, items.AtLeast(1), addItems(-1)) },
	} {
		for _, op := range []operation{takingItems, indexed(takingItems)} {
			t.Run(name, func(t *testing.T) {
				inBothModes(t, func(t *testing.T, m *monitor) {
					l := autosynch.NewLine(m, op)
					first := testkit.Start(func() error { return older(m, l) })
					newcomer := testkit.Start(func() error {
						return l.DoFunc(background, func(w *world, n *int) (bool, error) {
							w.items++
							*n = 1
							return false, nil
						}, nil)
					})
					assert.False(t, first.Blocked())
					assert.True(t, newcomer.Blocked())
					m.Do(addItems(1))
				})
			})
		}
	}
}

func TestCallThatOnlyLetsOthersGoFirstDoesNotWait(t *testing.T) {
	testkit.SkipIfChecking(t)
	inBothModes(t, func(t *testing.T, m *monitor) {
		l, ctx := autosynch.NewLine(m, takingItems), t.Context()
		startWhen(background, m, closed, nothing)
		arrive := arriveWith(0)
		assert.Zero(t, testing.AllocsPerRun(100, func() { _ = l.DoFunc(ctx, arrive, nil) }))
		assert.EqualValues(t, 1, m.Stats().Waits)
		m.Do(closeWorld)
	})
}

func TestDueCallIsNeverInLineForABystander(t *testing.T) {
	inBothModes(t, func(t *testing.T, m *monitor) {
		var l *line
		l = autosynch.NewLine(m, operation{
			Guard: func(*world, *int) bool { return l.Len() == 0 },
			Body:  func(w *world, _ *int) error { w.turn--; return nil },
		})
		startWhen(background, m, closed, nothing)
		halfway := m.Notify(t.Context(), turn.Is(1))
		require.NoError(t, l.DoFunc(background, func(w *world, _ *int) (bool, error) { w.turn++; return false, nil }, nil))
		assert.False(t, testkit.Fired(halfway))
		m.Do(func(w *world) { w.closed, w.turn = true, 1 })
	})
}

func TestInvariantAllowsForTheRelayThatACallSetsOff(t *testing.T) {
	for _, call := range []func(*line) error{
		func(l *line) error { return testkit.ErrorOf(l.Do(background, 0)) },
		func(l *line) error { return l.DoFunc(background, arriveWith(0), nil) },
	} {
		synctest.Test(t, func(t *testing.T) {
			var senders, receivers *line
			errWaiting := errors.New("too many wait")
			m := autosynch.New(world{}, autosynch.WithInvariant(func(*world) error {
				if receivers != nil && senders.Len()+receivers.Len() > 1 {
					return errWaiting
				}
				return nil
			}))
			senders = autosynch.NewLine(m, operation{Guard: func(w *world, _ *int) bool { return w.closed }})
			receivers = autosynch.NewLine(m, operation{
				Guard: func(*world, *int) bool { return senders.Len() > 0 },
				Body:  func(w *world, _ *int) error { w.closed = true; return nil },
			})
			receiver := startCall(background, receivers, 0)
			require.ErrorIs(t, testkit.Start(func() error { return call(receivers) }).Panicked().(error), errWaiting)
			require.NoError(t, call(senders))
			require.NoError(t, receiver.Err())
		})
	}
}

func TestResetFollowsAPanic(t *testing.T) {
	for name, spoil := range map[string]func(*operation){
		"Guard": func(op *operation) { op.Guard = func(*world, *int) bool { panic("operation") } },
		"Body":  func(op *operation) { op.Body = func(*world, *int) error { panic("operation") } },
	} {
		op, resets := takingItems, 0
		op.Reset = func(n *int) { *n = 0; resets++ }
		spoil(&op)
		l := autosynch.NewLine(new(monitor), op)
		assert.PanicsWithValue(t, "operation", func() { _ = l.DoFunc(background, arriveWith(0), nil) }, name)
		assert.Equal(t, 1, resets, name)
	}
}

func TestLineWithoutResetSeesNoOtherLinesBuffer(t *testing.T) {
	inBothModes(t, func(t *testing.T, m *monitor) {
		keeping := takingItems
		keeping.Reset = func(n *int) { *n = 7 }
		waiter := testkit.Start(func() error { return autosynch.NewLine(m, keeping).DoFunc(background, arriveWith(1), nil) })
		m.Do(addItems(1))
		require.NoError(t, waiter.Err())
		require.NoError(t, autosynch.NewLine(m, takingItems).DoFunc(background, func(_ *world, n *int) (bool, error) {
			assert.Zero(t, *n)
			return true, nil
		}, nil))
	})
}

func TestCopiesOfAnIdleLineAreIndependent(t *testing.T) {
	inBothModes(t, func(t *testing.T, m *monitor) {
		l := autosynch.NewLine(m, takingItems)
		require.NoError(t, testkit.ErrorOf(l.Do(background, 0)))
		a, b := *l, *l
		*l = line{}
		waiter := startCall(background, &a, 1)
		require.NoError(t, testkit.ErrorOf(b.Do(background, 0)))
		require.True(t, waiter.Blocked())
		m.Do(addItems(1))
		require.NoError(t, waiter.Err())
	})
}

func TestMovingTheAlarmDoesNotAllocate(t *testing.T) {
	testkit.SkipIfChecking(t)
	inBothModes(t, func(t *testing.T, m *monitor) {
		m.Do(begin(time.Now()))
		startWhen(background, m, elapsed.AtLeast(time.Hour).Or(closed), nothing)
		earlier := func(w *world) { w.began = w.began.Add(-time.Second) }
		assert.Zero(t, testing.AllocsPerRun(100, func() { m.Do(earlier) }))
		m.Do(closeWorld)
	})
}

func TestArrivalComesAfterACallWhoseTimeHasCome(t *testing.T) {
	for range 50 {
		synctest.Test(t, func(t *testing.T) {
			op, due := takingItems, time.Now().Add(time.Second)
			op.DueAt = func(*world, *int) time.Time { return due }
			l := autosynch.NewLine(new(monitor), op)
			startCall(background, l, 1)
			time.Sleep(time.Second)
			require.NoError(t, l.DoFunc(background, func(w *world, _ *int) (bool, error) {
				assert.Equal(t, -1, w.items)
				return true, nil
			}, nil))
		})
	}
}

func TestInvariantSeesTheCallInLine(t *testing.T) {
	errCount := errors.New("the count is not the length")
	for _, op := range []operation{takingItems, indexed(takingItems)} {
		synctest.Test(t, func(t *testing.T) {
			var l *line
			m := autosynch.New(world{}, autosynch.WithInvariant(func(w *world) error {
				if l != nil && w.turn != l.Len() {
					return errCount
				}
				return nil
			}))
			var counted int
			op.Body = func(w *world, _ *int) error { w.turn--; return nil }
			op.Cancel = func(w *world, _ *int) { w.turn -= counted }
			l = autosynch.NewLine(m, op)
			call := func() error {
				return l.DoFunc(background, func(w *world, n *int) (bool, error) {
					w.turn += counted
					*n = 1
					return false, nil
				}, nil)
			}
			counted = 1
			sound := testkit.Start(call)
			require.True(t, sound.Blocked())
			counted = 2
			require.ErrorIs(t, testkit.Start(call).Panicked().(error), errCount)
			m.Do(addItems(1))
			require.NoError(t, sound.Err())
		})
	}
}

func TestCallThatIsCommittedAfterAllLeftItOutSucceeds(t *testing.T) {
	const taken = -1
	isTaken := func(_ *world, n *int) bool { return *n == taken }
	inBothModes(t, func(t *testing.T, m *monitor) {
		l := autosynch.NewLine(m, operation{Guard: isTaken, Committed: isTaken})
		ctx, cancel := context.WithCancel(background)
		sender := startCall(ctx, l, 1)
		m.Do(func(*world) {
			cancel()
			for range l.All() {
				t.Error("All yields a call that has given up")
			}
			*l.Front() = taken
		})
		assert.NoError(t, sender.Err())
	})
}

func TestCopiesAfterAllowHandOffAreIndependent(t *testing.T) {
	for _, construct := range []func() *monitor{
		func() *monitor { return new(monitor) },
		func() *monitor { return autosynch.New(world{}, autosynch.WithChecks()) },
	} {
		original := construct()
		original.AllowHandOff()
		unused := func() *monitor { return original }
		a, b := *unused(), *unused()
		a.Enter().items = 1
		assert.True(t, b.TryWhen(items.Below(1), nothing))
		left := make(chan struct{})
		go func() { a.Exit(); close(left) }()
		<-left
	}

	var mu autosynch.Mutex
	var rw autosynch.RWMutex
	mu.AllowHandOff()
	rw.AllowHandOff()
	mutex, rwMutex := func() *autosynch.Mutex { return &mu }, func() *autosynch.RWMutex { return &rw }
	a, b, c, d := *mutex(), *mutex(), *rwMutex(), *rwMutex()
	assert.True(t, a.TryLock() && b.TryLock() && c.TryLock() && d.TryLock())
	assert.NotPanics(t, func() { a.Unlock(); b.Unlock(); c.Unlock(); d.Unlock() })
}
