package autosynch_test

import (
	"context"
	"runtime"
	"runtime/debug"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/internal/test/testkit"
)

type mutex interface {
	sync.Locker
	TryLock() bool
	Await(func() bool)
	AwaitContext(context.Context, func() bool) error
	Recheck()
	Snapshot() autosynch.Snapshot
	AllowHandOff()
}

// A side is a mutex, and one way to hold it and wait.
type side struct {
	mutex
	holder  sync.Locker
	await   func(context.Context, func() bool) error
	isWrite bool
}

func sides() map[string]side {
	m, w, r := new(autosynch.Mutex), new(autosynch.RWMutex), new(autosynch.RWMutex)
	return map[string]side{
		"Mutex":  {m, m, m.AwaitContext, true},
		"writer": {w, w, w.AwaitContext, true},
		"reader": {r, r.RLocker(), r.RAwaitContext, false},
	}
}

func onEachSide(t *testing.T, f func(t *testing.T, m side)) {
	t.Helper()
	for name, m := range sides() {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				f(t, m)
				synctest.Wait()
				require.Zero(t, m.Snapshot().Stats.Waiting)
				require.True(t, m.TryLock())
				m.Unlock()
			})
		})
	}
}

func (m side) wait(ctx context.Context, cond func() bool, then func()) error {
	m.holder.Lock()
	defer m.holder.Unlock()
	err := m.await(ctx, cond)
	if err == nil && then != nil {
		then()
	}
	return err
}

func (m side) start(ctx context.Context, cond func() bool, then func()) *testkit.Call {
	return testkit.Start(func() error { return m.wait(ctx, cond, then) })
}

func (m side) do(f func()) {
	m.Lock()
	defer m.Unlock()
	f()
}

func TestAwait(t *testing.T) {
	onEachSide(t, func(t *testing.T, m side) {
		n := 0
		isTwo := func() bool { return n == 2 }
		plain, cancellable := m.start(background, isTwo, nil), m.start(t.Context(), isTwo, nil)
		m.do(func() { n++ })
		require.True(t, plain.Blocked() && cancellable.Blocked())
		m.do(func() { n++ })
		require.NoError(t, plain.Err())
		require.NoError(t, cancellable.Err())
		require.NoError(t, m.wait(background, isTwo, nil))
		require.ErrorIs(t, m.wait(testkit.Cancelled(), isTwo, nil), context.Canceled, "a done context wins")

		isThree := func() bool { return n == 3 }
		ctx, cancel := context.WithTimeout(background, time.Hour)
		defer cancel()
		require.ErrorIs(t, m.wait(ctx, isThree, nil), context.DeadlineExceeded)

		ctx, cancel = context.WithCancel(background)
		cancelledFirst, next := m.start(ctx, isThree, nil), m.start(background, isThree, nil)
		m.do(func() { cancel(); n++ })
		require.ErrorIs(t, cancelledFirst.Err(), context.Canceled)
		require.NoError(t, next.Err(), "the wake-up passes on")

		stats := m.Snapshot().Stats
		assert.EqualValues(t, 5, stats.Waits)
		assert.EqualValues(t, 2, stats.Cancellations)
	})
}

func TestOneOfManyWaitersWakes(t *testing.T) {
	onEachSide(t, func(t *testing.T, m side) {
		const waiting = 64
		turn := -1
		var calls []*testkit.Call
		for i := range waiting {
			calls = append(calls, m.start(background, func() bool { return turn == i }, nil))
		}
		for i := range waiting {
			m.do(func() { turn = i * 37 % waiting })
			require.NoError(t, calls[i*37%waiting].Err())
			require.EqualValues(t, i+1, m.Snapshot().Stats.Wakeups)
		}
	})
}

func TestAllWhoseConditionHoldsGoAhead(t *testing.T) {
	for _, waiting := range []int{2, 100} {
		onEachSide(t, func(t *testing.T, m side) {
			open, never := false, func() bool { return false }
			ctx, cancel := context.WithCancel(background)
			var calls []*testkit.Call
			for range waiting {
				for range 11 { // More than a scan looks ahead.
					m.start(ctx, never, nil)
				}
				calls = append(calls, m.start(background, func() bool { return open }, nil))
			}
			m.do(func() { open = true })
			for _, call := range calls {
				require.NoError(t, call.Err())
			}
			cancel()
		})
	}
}

func TestReadersGoTogetherAndUnlockWithoutEvaluating(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const readers = 100
		var rw autosynch.RWMutex
		var inside sync.WaitGroup
		var calls atomic.Int64
		open := false
		inside.Add(readers)
		for range readers {
			go func() {
				rw.RLock()
				defer rw.RUnlock()
				rw.RAwait(func() bool { calls.Add(1); return open })
				inside.Done()
				inside.Wait()
			}()
		}
		synctest.Wait()
		before := calls.Load()
		require.True(t, rw.TryRLock())
		assert.False(t, rw.TryLock())
		rw.RUnlock()
		assert.Equal(t, before, calls.Load())

		rw.Lock()
		open = true
		rw.Unlock()
		inside.Wait()
	})
}

func TestRecheck(t *testing.T) {
	onEachSide(t, func(t *testing.T, m side) {
		m.Recheck()
		for _, holding := range []sync.Locker{nil, m, m.holder} {
			var flag atomic.Bool
			first, second := m.start(background, flag.Load, nil), m.start(background, flag.Load, nil)
			flag.Store(true)
			require.Contains(t, m.Snapshot().Waiters[0].Values[0], "Load = true", "a snapshot shows a missing Recheck")
			require.True(t, first.Blocked())
			if holding != nil {
				holding.Lock()
			}
			m.Recheck()
			if holding != nil {
				holding.Unlock()
			}
			require.NoError(t, first.Err())
			require.NoError(t, second.Err())
		}
	})
}

// A holder may block, and a bubble's clock must then still advance.
func TestRecheckLeavesWaitersAsleepWhileTheLockIsHeld(t *testing.T) {
	onEachSide(t, func(t *testing.T, m side) {
		var flag atomic.Bool
		call := m.start(background, flag.Load, nil)
		m.Recheck()
		m.do(func() {
			flag.Store(true)
			m.Recheck()
			time.Sleep(time.Hour)
		})
		require.NoError(t, call.Err())
		assert.EqualValues(t, 1, m.Snapshot().Stats.Wakeups)
	})
}

// Recheck counts on this: a TryLock fails only if somebody has the lock or is bound
// to get it. Here the two race on real processors, with nothing to make up for a miss.
func TestRecheckAgainstUnlock(t *testing.T) {
	onEachSide(t, func(t *testing.T, m side) {
		for range 2000 {
			var flag atomic.Bool
			call := m.start(background, flag.Load, nil)
			var racers sync.WaitGroup
			racers.Go(func() { m.do(func() {}) })
			racers.Go(func() { m.do(runtime.Gosched) })
			flag.Store(true)
			m.Recheck()
			racers.Wait()
			require.False(t, call.Blocked())
		}
	})
}

//go:noinline
func underTest(call func()) { call() }

//autosynchvet:ignore The condition stands in for a goroutine that calls Recheck during each scan.
func TestCallScansOnceInAStreamOfRechecks(t *testing.T) {
	onEachSide(t, func(t *testing.T, m side) {
		calls := []func(){func() { m.do(func() {}) }}
		if _, ok := m.mutex.(*autosynch.Mutex); ok { // An RWMutex does these as a reader, and keeps no Recheck out.
			calls = append(calls, m.Recheck, func() { m.Snapshot() })
		}
		for _, call := range calls {
			evaluations := 0
			waiter := m.start(background, func() bool {
				if !strings.Contains(string(debug.Stack()), "underTest") {
					return evaluations > 0
				}
				evaluations++
				require.Equal(t, 1, evaluations)
				m.Recheck()
				return false
			}, nil)
			underTest(call)
			require.NoError(t, waiter.Err(), "the Recheck is not lost")
			assert.Equal(t, 1, evaluations)
		}
	})
}

func TestSnapshotMarksAMissingRecheck(t *testing.T) {
	onEachSide(t, func(t *testing.T, m side) {
		var flag atomic.Bool
		due := func() (all []bool) {
			for _, w := range m.Snapshot().Waiters {
				all = append(all, w.Due)
			}
			return all
		}
		ctx, cancel := context.WithCancel(background)
		defer cancel()
		m.start(ctx, func() bool { return false }, nil)
		for range 10 {
			m.start(ctx, flag.Load, nil)
		}
		assert.NotContains(t, due(), true)
		flag.Store(true)
		assert.Equal(t, []bool{false, true, true}, due()[:3])
		m.Recheck()
		assert.NotContains(t, due(), true, "each is awake, or will be seen by one that is")
	})
}

func TestWaiterIsNotStarved(t *testing.T) {
	onEachSide(t, func(t *testing.T, m side) {
		open := false
		call := m.start(background, func() bool { return open }, nil)
		for losses := 0; call.Blocked(); losses++ {
			require.LessOrEqual(t, losses, 4)
			m.do(func() { open = true })
			m.do(func() { open = false })
		}
	})
}

func TestConditionPanicsInItsWaiter(t *testing.T) {
	onEachSide(t, func(t *testing.T, m side) {
		n := 1
		panics, next := m.start(background, func() bool { return 1/n == 0 }, nil), m.start(background, func() bool { return n == 0 }, nil)
		require.NotPanics(t, func() { m.do(func() { n = 0 }) })
		require.Implements(t, (*runtime.Error)(nil), panics.Panicked())
		require.NoError(t, next.Err())
	})
}

//autosynchvet:ignore Each case is a mistake.
func TestMutexMisuse(t *testing.T) {
	var (
		m     autosynch.Mutex
		rw    autosynch.RWMutex
		noCtx context.Context
		never = func() bool { return false }
	)
	for _, c := range []struct {
		want string
		call func()
	}{
		{"Unlock without the lock", m.Unlock},
		{"Unlock without the write lock", rw.Unlock},
		{"Unlock without the write lock", func() { rw.RLock(); defer rw.RUnlock(); rw.Unlock() }},
		{"Await without the lock", func() { m.Await(never) }},
		{"Await without the lock", func() { rw.RLock(); defer rw.RUnlock(); rw.Await(never) }},
		{"RAwait without the read lock", func() { rw.RAwait(never) }},
		{"RAwait without the read lock", func() { rw.Lock(); defer rw.Unlock(); rw.RAwait(never) }},
		{"Await of a nil function", func() { m.Await(nil) }},
		{"nil Context", func() { _ = m.AwaitContext(noCtx, never) }},
	} {
		assert.PanicsWithValue(t, "autosynch: "+c.want, c.call)
		require.True(t, m.TryLock() && rw.TryLock(), "usable after %s", c.want)
		m.Unlock()
		rw.Unlock()
	}
}

func TestAwaitAllocatesNothing(t *testing.T) {
	testkit.SkipIfChecking(t)
	onEachSide(t, func(t *testing.T, m side) {
		const runs = 100
		given, taken := 0, 0
		isGiven := func() bool { return given > taken }
		go func() {
			for range runs + 1 {
				_ = m.wait(background, isGiven, func() { taken++ })
			}
		}()
		assert.Zero(t, testing.AllocsPerRun(runs, func() {
			synctest.Wait()
			m.Lock()
			given++
			m.Unlock()
			synctest.Wait()
		}))
	})
}

func TestFinishedAwaitKeepsNothingAlive(t *testing.T) {
	onEachSide(t, func(t *testing.T, m side) {
		open := false
		p, reachable := testkit.NewPayload()
		call := m.start(background, func() bool { runtime.KeepAlive(p); return open }, nil)
		m.do(func() { open = true })
		require.NoError(t, call.Err())
		synctest.Wait()
		assert.False(t, reachable())
	})
}

// The race detector checks the memory model, and each lock goes through two
// bubbles and then none.
func TestMutexUnderContention(t *testing.T) {
	for _, m := range sides() {
		stress := func(t *testing.T) {
			const pairs, rounds = 4, 100
			items, moved := 0, 0
			var finished atomic.Int32
			testkit.RunActors(2*pairs+2, 1, func(a *testkit.Actor) {
				if a.ID >= 2*pairs {
					assert.NoError(t, m.wait(background, func() bool { return finished.Load() == 2*pairs }, nil))
					for range rounds {
						_ = a.Briefly(func(ctx context.Context) error { return m.wait(ctx, func() bool { return items > 0 }, nil) })
					}
					return
				}
				step := 1 - a.ID%2*2
				for range rounds {
					m.Lock()
					_ = a.Persist(func(ctx context.Context) error {
						return m.AwaitContext(ctx, func() bool { return items+step >= 0 && items+step <= 2 })
					})
					items += step
					moved++
					m.Unlock()
				}
				finished.Add(1)
				m.Recheck()
			})
			assert.Equal(t, 2*pairs*rounds, moved)
		}
		synctest.Test(t, stress)
		synctest.Test(t, stress)
		stress(t)
	}
}

// The race detector checks that an Unlock leaves the mutex alone once it is free.
func TestLastUserMayResetTheMutex(t *testing.T) {
	type job struct {
		mu   autosynch.Mutex
		done bool
	}
	synctest.Test(t, func(t *testing.T) {
		for range 100 {
			j := new(job)
			last := testkit.Start(func() error {
				j.mu.Lock()
				j.mu.Await(func() bool { return j.done })
				j.mu.Unlock()
				*j = job{}
				return nil
			})
			j.mu.Lock()
			j.done = true
			j.mu.Unlock()
			require.NoError(t, last.Err())
		}
	})
}

// Likewise for every call that runs a condition: by then it has the lock, and the
// last user gets it afterwards.
func TestLastUserMayResetTheMutexAfterAnyCall(t *testing.T) {
	for _, call := range []func(side){side.Recheck, func(m side) { m.Snapshot() }, func(m side) { m.do(func() {}) }} {
		onEachSide(t, func(t *testing.T, m side) {
			var called atomic.Bool
			ctx, cancel := context.WithCancel(background)
			defer cancel()
			last := testkit.Start(func() error {
				err := m.wait(ctx, func() bool {
					if called.Load() {
						cancel()
					}
					return false
				}, nil)
				m.do(func() {})
				switch mu := m.mutex.(type) {
				case *autosynch.Mutex:
					*mu = autosynch.Mutex{}
				case *autosynch.RWMutex:
					*mu = autosynch.RWMutex{}
				}
				return err
			})
			called.Store(true)
			call(m)
			require.ErrorIs(t, last.Err(), context.Canceled)
		})
	}
}
