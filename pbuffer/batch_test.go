package pbuffer_test

import (
	"context"
	"errors"
	"math"
	"runtime"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/autosynch/monitors/internal/test/testkit"
	"github.com/autosynch/monitors/pbuffer"
)

// A batchCall is a TakeBatch under way.
type batchCall struct {
	*testkit.Call
	items []int
	took  time.Duration
}

func startBatch(ctx context.Context, b *buffer, size int, linger time.Duration) *batchCall {
	c := new(batchCall)
	c.Call = testkit.Start(func() error {
		dst, start := make([]int, size), time.Now()
		n, err := b.TakeBatch(ctx, dst, linger)
		c.items, c.took = dst[:n], time.Since(start)
		return err
	})
	return c
}

func (c *batchCall) expect(t *testing.T, took time.Duration, items ...int) {
	t.Helper()
	require.NoError(t, c.Err())
	assert.Equal(t, items, c.items)
	assert.Equal(t, took, c.took)
}

func putAfter(d time.Duration, b *buffer, items ...int) {
	time.AfterFunc(d, func() { b.TryPut(items...) })
}

func TestTakeBatchTiming(t *testing.T) {
	const s = time.Second
	for name, c := range map[string]struct {
		size   int
		linger time.Duration
		puts   map[time.Duration][]int
		took   time.Duration
		want   []int
	}{
		"full at once":                {2, 5 * s, map[time.Duration][]int{s: {1, 2, 3}}, s, []int{1, 2}},
		"fills while it lingers":      {3, 5 * s, map[time.Duration][]int{s: {1}, 3 * s: {2, 3}}, 3 * s, []int{1, 2, 3}},
		"counts from the first item":  {3, 5 * s, map[time.Duration][]int{60 * s: {1}}, 65 * s, []int{1}},
		"later items do not extend":   {3, 5 * s, map[time.Duration][]int{s: {1}, 4 * s: {2}}, 6 * s, []int{1, 2}},
		"no linger":                   {3, 0, map[time.Duration][]int{s: {1}}, s, []int{1}},
		"longest linger":              {2, math.MaxInt64, map[time.Duration][]int{s: {1}, 9 * s: {2}}, 9 * s, []int{1, 2}},
		"a full buffer is full batch": {9, 5 * s, map[time.Duration][]int{s: {1, 2, 3, 4}}, s, []int{1, 2, 3, 4}},
	} {
		t.Run(name, func(t *testing.T) {
			inBothModes(t, 4, func(t *testing.T, b *buffer) {
				for at, items := range c.puts {
					putAfter(at, b, items...)
				}
				startBatch(context.Background(), b, c.size, c.linger).expect(t, c.took, c.want...)
			})
		})
	}
}

func TestTakeBatchThatGivesUpLosesNothing(t *testing.T) {
	inBothModes(t, 4, func(t *testing.T, b *buffer) {
		require.True(t, b.TryPut(1))
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		call := startBatch(ctx, b, 4, time.Minute)
		assert.Equal(t, context.DeadlineExceeded, call.Err())
		assert.Empty(t, call.items)
		startBatch(t.Context(), b, 4, time.Minute).expect(t, time.Minute, 1)
	})
}

func TestTakeBatchStartsAfreshIfItsItemsAreTaken(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b := pbuffer.New[int](4)
		require.True(t, b.TryPut(1))
		call := startBatch(t.Context(), b, 4, time.Second)
		assert.Equal(t, []int{1}, drain(t, b))
		putAfter(time.Minute, b, 2)
		call.expect(t, time.Minute+time.Second, 2)
	})
}

func TestFIFOHoldsUpOthersWhileTakeBatchLingers(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b := pbuffer.New[int](4, pbuffer.FIFO())
		require.True(t, b.TryPut(1))
		call := startBatch(t.Context(), b, 4, time.Second)
		behind := startTake(t.Context(), b, make([]int, 1))
		call.expect(t, time.Second, 1)
		assert.True(t, behind.Blocked())
	})
}

func TestFirstItemWakesOneOfManyBatchTakers(t *testing.T) {
	inBothModes(t, 4, func(t *testing.T, b *buffer) {
		calls := make([]*batchCall, 64)
		for i := range calls {
			calls[i] = startBatch(t.Context(), b, 2, time.Second)
		}
		require.True(t, b.TryPut(1))
		calls[0].expect(t, time.Second, 1)
		synctest.Wait()
		assert.EqualValues(t, 1, b.Snapshot().Stats.Wakeups)

		require.True(t, b.TryPut(2))
		synctest.Wait()
		require.True(t, b.TryPut(3))
		calls[1].expect(t, time.Second, 2, 3)
		assert.EqualValues(t, 2, b.Snapshot().Stats.Wakeups)
	})
}

func TestBatchTakersKeepTheirOwnTime(t *testing.T) {
	const s = time.Second
	// In each case another call is the first to see an item, after 1s.
	for name, test := range map[string]func(t *testing.T, b *buffer, cancelOther func()){
		"shorter linger": func(t *testing.T, b *buffer, _ func()) {
			startBatch(t.Context(), b, 4, 2*s).expect(t, 3*s, 1)
		},
		"smaller batch": func(t *testing.T, b *buffer, _ func()) {
			putAfter(2*s, b, 2)
			startBatch(t.Context(), b, 2, 10*s).expect(t, 2*s, 1, 2)
		},
		"the other gives up": func(t *testing.T, b *buffer, cancelOther func()) {
			time.AfterFunc(5*s, cancelOther)
			startBatch(t.Context(), b, 4, 10*s).expect(t, 11*s, 1)
		},
		"comes late and the other gives up": func(t *testing.T, b *buffer, cancelOther func()) {
			time.AfterFunc(5*s, cancelOther)
			time.Sleep(3 * s)
			startBatch(t.Context(), b, 4, 10*s).expect(t, 10*s, 1)
		},
		"the item goes and the other gives up": func(t *testing.T, b *buffer, cancelOther func()) {
			time.AfterFunc(2*s, func() { b.TryTakeInto(make([]int, 1)) })
			time.AfterFunc(3*s, cancelOther)
			putAfter(30*s, b, 2)
			startBatch(t.Context(), b, 4, 10*s).expect(t, 40*s, 2)
		},
		"comes after the other gave up and the item went": func(t *testing.T, b *buffer, cancelOther func()) {
			time.AfterFunc(2*s, cancelOther)
			time.Sleep(3 * s)
			drain(t, b)
			putAfter(30*s, b, 2)
			startBatch(t.Context(), b, 4, 10*s).expect(t, 40*s, 2)
		},
		"the other leaves a remainder": func(t *testing.T, b *buffer, _ func()) {
			putAfter(5*s, b, 2, 3, 4, 5)
			startBatch(t.Context(), b, 4, 10*s).expect(t, 15*s, 5)
		},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				b := pbuffer.New[int](8)
				ctx, cancel := context.WithCancel(t.Context())
				defer cancel()
				startBatch(ctx, b, 4, 10*s)
				putAfter(s, b, 1)
				test(t, b, cancel)
			})
		})
	}
}

// On one processor, a goroutine whose call fails makes its next before a woken one runs.
func onOneProcessor(t *testing.T, f func(*testing.T, *buffer)) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	synctest.Test(t, func(t *testing.T) {
		b := pbuffer.New[int](16)
		defer b.Close()
		f(t, b)
	})
}

func TestRetryingConsumerDelaysNoOther(t *testing.T) {
	onOneProcessor(t, func(t *testing.T, b *buffer) {
		testkit.Start(func() (err error) {
			for !errors.Is(err, pbuffer.ErrClosed) {
				ctx, cancel := context.WithTimeout(context.Background(), 9*time.Second)
				_, err = b.TakeBatch(ctx, make([]int, 8), 10*time.Second)
				cancel()
			}
			return nil
		})
		patient := startBatch(t.Context(), b, 8, 10*time.Second)
		require.True(t, b.TryPut(1))
		require.NoError(t, patient.Err())
		assert.Equal(t, 10*time.Second, patient.took)
	})
}

func TestLingerStartsAfreshOnceTheBufferWasEmpty(t *testing.T) {
	onOneProcessor(t, func(t *testing.T, b *buffer) {
		drained := false
		first := testkit.Start(func() error {
			ctx, cancel := context.WithTimeout(t.Context(), time.Second)
			defer cancel()
			_, err := b.TakeBatch(ctx, make([]int, 8), 10*time.Second)
			drained = b.TryTakeInto(make([]int, 1))
			return err
		})
		next := startBatch(t.Context(), b, 8, 10*time.Second)
		require.True(t, b.TryPut(1))
		time.Sleep(time.Hour + 5*time.Second)
		require.True(t, b.TryPut(2))
		require.NoError(t, next.Err())
		require.Equal(t, context.DeadlineExceeded, first.Err())
		assert.True(t, drained)
		assert.GreaterOrEqual(t, next.took, time.Hour+15*time.Second)
	})
}
