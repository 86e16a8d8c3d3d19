package pbuffer_test

import (
	"context"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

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
