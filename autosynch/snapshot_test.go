package autosynch_test

import (
	"context"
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

// A slowSource takes a second over each snapshot, and is never held otherwise.
type slowSource struct{ calls int }

func (s *slowSource) Snapshot() autosynch.Snapshot {
	s.calls++
	time.Sleep(time.Second)
	return autosynch.Snapshot{
		Waiters: []autosynch.WaiterInfo{{Predicate: "ready", Values: []string{"ready = false"}}},
		Holders: []string{"somebody"},
	}
}

func TestSnapshotContextIsNotKeptOutByOtherSnapshots(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		source := new(slowSource)
		var callers sync.WaitGroup
		for range 8 {
			callers.Go(func() {
				for range 20 {
					ctx, cancel := context.WithTimeout(background, 2*time.Second+1)
					s, err := autosynch.SnapshotContext(ctx, source)
					cancel()
					if !assert.NoError(t, err, "one snapshot is under way, and the next answers") {
						return
					}
					assert.Equal(t, "1 waiting\n  held by somebody\n  waits ready (ready = false) for 0s", s.String())
					s.Holders[0], s.Waiters[0].Predicate, s.Waiters[0].Values[0] = "each", "has", "its own"
				}
			})
		}
		callers.Wait()
	})
}

func TestSnapshotIsTakenOnlyForThoseWhoStillWait(t *testing.T) {
	for stay, want := range []int{1, 2, 2} {
		synctest.Test(t, func(t *testing.T) {
			source := new(slowSource)
			start := func(ctx context.Context) *testkit.Call {
				return testkit.Start(func() error {
					_, err := autosynch.SnapshotContext(ctx, source)
					return err
				})
			}
			ctx, cancel := context.WithCancel(background)
			first, second := start(ctx), start(ctx)
			var others []*testkit.Call
			for range stay {
				others = append(others, start(background))
			}
			cancel()
			require.ErrorIs(t, first.Err(), context.Canceled)
			require.ErrorIs(t, second.Err(), context.Canceled)
			time.Sleep(time.Hour)
			for _, call := range others {
				require.NoError(t, call.Err())
			}
			assert.Equal(t, want, source.calls)
		})
	}
}

//autosynchvet:ignore The predicate reads an atomic on purpose.
func TestSnapshotOfACheckedMonitorWakesNobody(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var outside atomic.Bool
		m := autosynch.New(world{}, autosynch.WithChecks())
		waiter := startWhen(background, m, autosynch.Func(func(*world) bool { return outside.Load() }), nothing)
		outside.Store(true)
		assert.NotPanics(t, func() { assert.True(t, m.Snapshot().Waiters[0].Due) })
		assert.True(t, waiter.Blocked())
		assert.Panics(t, func() { m.Do(nothing) })
		require.NoError(t, waiter.Err())
	})
}

func TestSnapshotRoundsTimesOnlyInItsText(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		m := autosynch.New(world{}, autosynch.WithName("world"))
		m.Notify(t.Context(), closed)
		const waited = 3_141_592_653 * time.Nanosecond
		time.Sleep(waited)
		assert.Equal(t, waited, m.Snapshot().Waiters[0].Waited)
		assert.Contains(t, m.Snapshot().String(), " for 3.1s")
	})
}

func TestAWaitHasNoAgeByAnotherClock(t *testing.T) {
	m := autosynch.New(world{}, autosynch.WithName("world"))
	m.Notify(background, closed)
	synctest.Test(t, func(t *testing.T) {
		w := m.Snapshot().Waiters[0]
		assert.Zero(t, w.Waited)
		assert.True(t, w.WaitedLonger)
	})
}
