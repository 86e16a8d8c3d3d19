package structures_test

import (
	"context"
	"math"
	"sync/atomic"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/autosynch/monitors/internal/test/testkit"
	"github.com/autosynch/monitors/structures"
)

type semaphore = structures.Semaphore

func inBothSemaphores(t *testing.T, size int64, test func(*testing.T, *semaphore)) {
	inEach(t, map[string]*semaphore{
		"FIFO":    structures.NewSemaphore(size),
		"barging": structures.NewSemaphore(size, structures.Barging()),
	}, test)
}

func startAcquire(ctx context.Context, sem *semaphore, n int64) *testkit.Call {
	return testkit.Start(func() error { return sem.Acquire(ctx, n) })
}

func assertFree(t *testing.T, sem *semaphore, n int64) {
	t.Helper()
	assert.False(t, sem.TryAcquire(n+1))
	require.True(t, sem.TryAcquire(n))
	sem.Release(n)
}

func TestSemaphoreHeadHoldsUpTheRestUntilItLeaves(t *testing.T) {
	type exit struct {
		cause func(sem *semaphore, cancel func())
		want  error
		free  int64
	}
	inEach(t, map[string]exit{
		"cancelled":      {func(_ *semaphore, cancel func()) { cancel() }, context.Canceled, 1},
		"no longer fits": {func(sem *semaphore, _ func()) { sem.Resize(2) }, structures.ErrTooLarge, 0},
		"granted":        {func(sem *semaphore, _ func()) { sem.Resize(5) }, nil, 0},
	}, func(t *testing.T, e exit) {
		sem := structures.NewSemaphore(3)
		require.True(t, sem.TryAcquire(1))
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		large, small := startAcquire(ctx, sem, 3), startAcquire(t.Context(), sem, 1)
		assert.True(t, small.Blocked())
		assert.False(t, sem.TryAcquire(1))
		e.cause(sem, cancel)
		assert.Equal(t, e.want, large.Err())
		assert.NoError(t, small.Err())
		assertFree(t, sem, e.free)
	})
}

func TestBargingLetsWhatFitsGoAhead(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		sem := structures.NewSemaphore(3, structures.Barging())
		require.True(t, sem.TryAcquire(3))
		large, small := startAcquire(t.Context(), sem, 3), startAcquire(t.Context(), sem, 1)
		sem.Release(2)
		assert.NoError(t, small.Err())
		assert.True(t, sem.TryAcquire(1))
		assert.True(t, large.Blocked())
		sem.Release(3)
		assert.NoError(t, large.Err())
	})
}

func TestSemaphoreOversizeAndEmptyRequests(t *testing.T) {
	inBothSemaphores(t, 2, func(t *testing.T, sem *semaphore) {
		require.True(t, sem.TryAcquire(2))
		waiter := startAcquire(t.Context(), sem, 1)
		assert.ErrorIs(t, sem.Acquire(t.Context(), 3), structures.ErrTooLarge)
		assert.ErrorIs(t, sem.Acquire(t.Context(), math.MaxInt64), structures.ErrTooLarge)
		assert.NoError(t, sem.Acquire(t.Context(), 0))
		assert.Equal(t, context.Canceled, sem.Acquire(testkit.Cancelled(), 0))
		assert.True(t, sem.TryAcquire(0))
		assert.True(t, waiter.Blocked())
	})
}

func TestSemaphoreOfTheLargestSize(t *testing.T) {
	inBothSemaphores(t, math.MaxInt64, func(t *testing.T, sem *semaphore) {
		require.True(t, sem.TryAcquire(math.MaxInt64))
		waiter := startAcquire(t.Context(), sem, math.MaxInt64)
		assert.True(t, waiter.Blocked())
		sem.Release(math.MaxInt64)
		assert.NoError(t, waiter.Err())
	})
}

func TestSemaphoreMisuseLeavesAccountsIntact(t *testing.T) {
	inBothSemaphores(t, 3, func(t *testing.T, sem *semaphore) {
		require.True(t, sem.TryAcquire(1))
		const negative = "structures: semaphore weight is negative"
		assert.PanicsWithValue(t, negative, func() { _ = sem.Acquire(t.Context(), -1) })
		assert.PanicsWithValue(t, negative, func() { sem.TryAcquire(-1) })
		assert.PanicsWithValue(t, negative, func() { sem.Release(-1) })
		assert.PanicsWithValue(t, "structures: semaphore size is negative", func() { sem.Resize(-1) })
		assert.PanicsWithValue(t, "structures: semaphore released more than is held", func() { sem.Release(2) })
		assertFree(t, sem, 2)
	})
}

func TestShrinkingLeavesHoldersTheirPermits(t *testing.T) {
	inBothSemaphores(t, 4, func(t *testing.T, sem *semaphore) {
		require.True(t, sem.TryAcquire(4))
		fits, tooLarge := startAcquire(t.Context(), sem, 2), startAcquire(t.Context(), sem, 3)
		sem.Resize(2)
		assert.ErrorIs(t, tooLarge.Err(), structures.ErrTooLarge)
		sem.Release(3)
		assert.True(t, fits.Blocked())
		sem.Release(1)
		assert.NoError(t, fits.Err())
	})
}

func TestGrowingAdmitsWaiters(t *testing.T) {
	inBothSemaphores(t, 1, func(t *testing.T, sem *semaphore) {
		require.True(t, sem.TryAcquire(1))
		first, second, third := startAcquire(t.Context(), sem, 1), startAcquire(t.Context(), sem, 1), startAcquire(t.Context(), sem, 1)
		sem.Resize(3)
		assert.NoError(t, first.Err())
		assert.NoError(t, second.Err())
		assert.True(t, third.Blocked())
	})
}

func TestClosedSemaphoreOnlyTakesPermitsBack(t *testing.T) {
	inBothSemaphores(t, 2, func(t *testing.T, sem *semaphore) {
		require.True(t, sem.TryAcquire(1))
		sem.Close()
		sem.Release(1)
		sem.Resize(5)
		for n := range int64(7) {
			assert.ErrorIs(t, sem.Acquire(t.Context(), n), structures.ErrClosed)
			assert.False(t, sem.TryAcquire(n))
		}
	})
}

func TestSemaphoreStress(t *testing.T) {
	const size = 6
	inBothSemaphores(t, size, func(t *testing.T, sem *semaphore) {
		var held atomic.Int64
		testkit.RunActors(16, 1, func(a *testkit.Actor) {
			for range 150 {
				n := 1 + a.Int64N(size)
				if a.Attempt(func(ctx context.Context) error { return sem.Acquire(ctx, n) }) == nil {
					assert.LessOrEqual(t, held.Add(n), int64(size))
					a.Pause()
					held.Add(-n)
					sem.Release(n)
				}
			}
		})
		assertFree(t, sem, size)
		assert.NotZero(t, sem.Snapshot().Stats.Cancellations)
	})
}

func TestSemaphoreQueueWeighsMoreThanAnInteger(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		sem := structures.NewSemaphore(math.MaxInt64)
		require.True(t, sem.TryAcquire(1))
		for _, n := range []int64{math.MaxInt64, math.MaxInt64, 2} { // 2^64 in all
			testkit.Start(func() error { return sem.Acquire(t.Context(), n) })
		}
		assert.False(t, sem.TryAcquire(1))
	})
}

func TestReleasedPermitsBelongToTheLineAtOnce(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		sem := structures.NewSemaphore(2)
		require.True(t, sem.TryAcquire(2))
		earlier := startAcquire(t.Context(), sem, 1)
		sem.Release(2)
		require.NoError(t, sem.Acquire(t.Context(), 1))
		sem.Resize(1)
		assert.False(t, earlier.Blocked(), "the later call holds a permit")
	})
}

func TestShrinkingFailsOnlyTheHopelessAndKeepsTheOrder(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		sem := structures.NewSemaphore(5)
		require.True(t, sem.TryAcquire(5))
		weights := []int64{2, 5, 1, 4, 2, 3, 5, 2}
		var calls []*testkit.Call
		for _, n := range weights {
			calls = append(calls, startAcquire(t.Context(), sem, n))
		}
		for size := int64(4); size >= 2; size-- {
			sem.Resize(size)
			for i, n := range weights {
				require.Equal(t, n <= size, calls[i].Blocked(), "call %d at size %d", i, size)
			}
		}
		for i, n := range weights {
			if n > 2 {
				assert.ErrorIs(t, calls[i].Err(), structures.ErrTooLarge)
				continue
			}
			require.True(t, calls[i].Blocked(), "call %d", i)
			sem.Release(sem.Held())
			assert.NoError(t, calls[i].Err())
		}
	})
}

func TestSemaphorePause(t *testing.T) {
	inEach(t, map[string]*semaphore{
		"FIFO":    structures.NewSemaphore(1, structures.WaitForResize()),
		"barging": structures.NewSemaphore(1, structures.WaitForResize(), structures.Barging()),
	}, func(t *testing.T, sem *semaphore) {
		require.True(t, sem.TryAcquire(1))
		before := startAcquire(t.Context(), sem, 1)
		sem.Resize(0)
		assert.Equal(t, [2]int64{1, 0}, [2]int64{sem.Held(), sem.Size()})
		during, huge := startAcquire(t.Context(), sem, 2), startAcquire(t.Context(), sem, math.MaxInt64)
		sem.Release(1)
		assert.NoError(t, sem.Drain(t.Context()))
		assert.True(t, before.Blocked() && during.Blocked())
		sem.Resize(3)
		assert.NoError(t, before.Err())
		assert.NoError(t, during.Err())
		assert.Equal(t, [2]int64{3, 3}, [2]int64{sem.Held(), sem.Size()})
		sem.Close()
		assert.ErrorIs(t, huge.Err(), structures.ErrClosed)
	})
}

func TestSemaphoreShutdown(t *testing.T) {
	inBothSemaphores(t, 2, func(t *testing.T, sem *semaphore) {
		require.True(t, sem.TryAcquire(2))
		waiter := startAcquire(t.Context(), sem, 1)
		sem.Close()
		drain := testkit.Start(func() error { return sem.Drain(t.Context()) })
		assert.ErrorIs(t, waiter.Err(), structures.ErrClosed)
		for range 2 {
			assert.True(t, drain.Blocked())
			sem.Release(1)
		}
		assert.NoError(t, drain.Err())
	})
}

func TestDrainWaitsForPermitsThatPassDownTheLine(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		sem := structures.NewSemaphore(1)
		require.True(t, sem.TryAcquire(1))
		drain := testkit.Start(func() error { return sem.Drain(t.Context()) })
		next := startAcquire(t.Context(), sem, 1)
		sem.Release(1)
		assert.NoError(t, next.Err())
		assert.True(t, drain.Blocked())
		sem.Release(1)
		assert.NoError(t, drain.Err())
	})
}
