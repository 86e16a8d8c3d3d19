package pbuffer_test

import (
	"context"
	"math"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/autosynch/monitors/internal/test/testkit"
	"github.com/autosynch/monitors/pbuffer"
)

func TestBlockedPutEndsTheLinger(t *testing.T) {
	nine := []int{1, 2, 3, 4, 5, 6, 7, 8, 9}
	t.Run("that is under way", func(t *testing.T) {
		inBothModes(t, 10, func(t *testing.T, b *buffer) {
			first, second := startBatch(t.Context(), b, 10, time.Hour), startBatch(t.Context(), b, 10, time.Hour)
			for i := 1; i < 12; i += 3 {
				require.NoError(t, b.Put(t.Context(), i, i+1, i+2))
			}
			first.expect(t, 0, nine...)
			second.expect(t, time.Hour, 10, 11, 12)
		})
	})
	t.Run("that has not begun", func(t *testing.T) {
		inBothModes(t, 10, func(t *testing.T, b *buffer) {
			require.True(t, b.TryPut(nine...))
			put := startPut(t.Context(), b, 10, 11, 12)
			startBatch(t.Context(), b, 10, time.Hour).expect(t, 0, nine...)
			assert.NoError(t, put.Err())
		})
	})
	t.Run("unless it has given up", func(t *testing.T) {
		inBothModes(t, 10, func(t *testing.T, b *buffer) {
			require.True(t, b.TryPut(nine...))
			ctx, cancel := context.WithTimeout(t.Context(), time.Second)
			defer cancel()
			require.Equal(t, context.DeadlineExceeded, b.Put(ctx, 10, 11))
			startBatch(t.Context(), b, 10, time.Hour).expect(t, time.Hour, nine...)
		})
	})
}

func TestLingerIsNotRestartedByAnothersCancellation(t *testing.T) {
	inBothModes(t, 8, func(t *testing.T, b *buffer) {
		const linger = 100 * time.Millisecond
		ctx, cancel := context.WithTimeout(t.Context(), linger-time.Millisecond)
		defer cancel()
		startBatch(ctx, b, 4, linger)
		second := startBatch(t.Context(), b, 4, linger)
		require.True(t, b.TryPut(1))
		synctest.Wait()
		want := []int{1, 2}
		if b.TryTakeInto(make([]int, 1)) { // FIFO refuses.
			want = want[1:]
		}
		require.True(t, b.TryPut(2))
		second.expect(t, linger, want...)
	})
}

// An ownContext hides from the context package what it is made of.
type ownContext struct{ context.Context }

func (ownContext) Value(any) any { return nil }

func TestLingeringCallTakesNothingAfterItsContextEnded(t *testing.T) {
	inBothModes(t, 4, func(t *testing.T, b *buffer) {
		for range 50 {
			ctx, cancel := context.WithCancel(context.Background())
			require.True(t, b.TryPut(1))
			call := startBatch(ownContext{ctx}, b, 2, time.Hour)
			cancel()
			require.True(t, b.TryPut(2))
			require.Equal(t, context.Canceled, call.Err())
			require.Equal(t, []int{1, 2}, drain(t, b))
		}
	})
}

func TestLingerFollowsEachBubblesClock(t *testing.T) {
	for name, opts := range modes {
		t.Run(name, func(t *testing.T) {
			b := pbuffer.New[int](4, opts...)
			giveUp := func(t *testing.T) {
				ctx, cancel := context.WithTimeout(t.Context(), time.Millisecond)
				defer cancel()
				_, err := b.TakeBatch(ctx, make([]int, 4), time.Hour)
				require.Equal(t, context.DeadlineExceeded, err)
			}
			for _, before := range []time.Duration{24 * time.Hour, 0, 48 * time.Hour} {
				require.True(t, b.TryPut(1))
				giveUp(t)
				synctest.Test(t, func(t *testing.T) {
					time.Sleep(before)
					startBatch(t.Context(), b, 4, time.Second).expect(t, time.Second, 1)
					require.True(t, b.TryPut(2))
					giveUp(t)
				})
				synctest.Test(t, func(t *testing.T) {
					startBatch(t.Context(), b, 4, time.Second).expect(t, time.Second, 2)
				})
			}
		})
	}
}

func TestItemsPassedOnKeepTheirTime(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b := pbuffer.New[int](8, pbuffer.FIFO())
		ctx, cancel := context.WithTimeout(t.Context(), 9*time.Second)
		defer cancel()
		startTake(ctx, b, make([]int, 4))
		startTake(t.Context(), b, make([]int, 1))
		last := startBatch(t.Context(), b, 4, 10*time.Second)
		require.True(t, b.TryPut(1, 2))
		last.expect(t, 10*time.Second, 2)
	})
}

func TestFlush(t *testing.T) {
	t.Run("ends a linger", func(t *testing.T) {
		inBothModes(t, 8, func(t *testing.T, b *buffer) {
			first, second := startBatch(t.Context(), b, 8, time.Hour), startBatch(t.Context(), b, 8, time.Hour)
			require.True(t, b.TryPut(1, 2, 3))
			b.Flush()
			require.True(t, b.TryPut(4))
			first.expect(t, 0, 1, 2, 3)
			second.expect(t, time.Hour, 4)
		})
	})
	t.Run("lasts until its items are gone", func(t *testing.T) {
		inBothModes(t, 8, func(t *testing.T, b *buffer) {
			require.True(t, b.TryPut(1, 2, 3))
			b.Flush()
			require.True(t, b.TryPut(4))
			startBatch(t.Context(), b, 2, time.Hour).expect(t, 0, 1, 2)
			startBatch(t.Context(), b, 8, time.Hour).expect(t, 0, 3, 4)
			require.True(t, b.TryPut(5))
			startBatch(t.Context(), b, 8, time.Hour).expect(t, time.Hour, 5)
		})
	})
	t.Run("of nothing does nothing", func(t *testing.T) {
		inBothModes(t, 8, func(t *testing.T, b *buffer) {
			call := startBatch(t.Context(), b, 8, time.Hour)
			b.Flush()
			require.True(t, b.TryPut(1))
			call.expect(t, time.Hour, 1)
		})
	})
	t.Run("leaves a take of a number waiting", func(t *testing.T) {
		inBothModes(t, 8, func(t *testing.T, b *buffer) {
			require.True(t, b.TryPut(1))
			call := startTake(t.Context(), b, make([]int, 2))
			b.Flush()
			assert.True(t, call.Blocked())
		})
	})
}

func TestLateCallWithTheLongestLinger(t *testing.T) {
	inBothModes(t, 8, func(t *testing.T, b *buffer) {
		ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
		defer cancel()
		require.True(t, b.TryPut(1))
		startBatch(ctx, b, 8, time.Hour)
		time.Sleep(time.Second)
		putAfter(24*time.Hour, b, 2)
		startBatch(t.Context(), b, 2, math.MaxInt64).expect(t, 24*time.Hour, 1, 2)
	})
}

func TestAPutCostsTheSameHoweverManyLinger(t *testing.T) {
	testkit.SkipIfChecking(t)
	inBothModes(t, 64, func(t *testing.T, b *buffer) {
		require.True(t, b.TryPut(0))
		costWithMore := func(calls int) uint64 {
			for i := range calls {
				time.Sleep(time.Millisecond)
				startBatch(t.Context(), b, 32+i%32, time.Hour+time.Duration(i))
			}
			before := b.Snapshot().Stats.Evaluations
			require.True(t, b.TryPut(1))
			return b.Snapshot().Stats.Evaluations - before
		}
		few := costWithMore(8)
		assert.LessOrEqual(t, costWithMore(256), few)
	})
}
