package structures_test

import (
	"context"
	"math"
	"runtime"
	"strings"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/autosynch/monitors/internal/test/testkit"
	"github.com/autosynch/monitors/structures"
)

func TestWatermarkReleasesThoseItReaches(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var w structures.Watermark[int]
		assert.NoError(t, w.Wait(t.Context(), 0))
		assert.NoError(t, w.Wait(t.Context(), math.MinInt))
		marks := []int{7, 3, math.MaxInt, 5, 3, 6, 1}
		var calls []*testkit.Call
		for _, mark := range marks {
			calls = append(calls, testkit.Start(func() error { return w.Wait(t.Context(), mark) }))
		}
		highest := 0
		for _, v := range []int{-1, 3, 2, 6, math.MaxInt} {
			w.Advance(v)
			highest = max(highest, v)
			assert.Equal(t, highest, w.Load())
			for i, call := range calls {
				assert.Equal(t, marks[i] > highest, call.Blocked(), "mark %d at %d", marks[i], highest)
			}
		}
	})
}

func TestClosedWatermarkStaysWhereItIs(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var w structures.Watermark[string]
		reached := testkit.Start(func() error { return w.Wait(t.Context(), "b") })
		beyond := w.Notify(t.Context(), "c")
		w.Advance("b")
		w.Close()
		w.Advance("z")
		assert.NoError(t, reached.Err())
		assert.True(t, testkit.Fired(beyond))
		assert.Equal(t, "b", w.Load())
		assert.NoError(t, w.Wait(t.Context(), "a"))
		assert.ErrorIs(t, w.Wait(t.Context(), "c"), structures.ErrClosed)
	})
}

func TestWatermarkAndNaN(t *testing.T) {
	var w structures.Watermark[float64]
	w.Advance(1.5)
	assert.PanicsWithValue(t, "structures: watermark advanced to NaN", func() { w.Advance(math.NaN()) })
	assert.PanicsWithValue(t, "structures: watermark asked to notify of NaN", func() { w.Notify(t.Context(), math.NaN()) })
	assert.ErrorIs(t, w.Wait(t.Context(), math.NaN()), structures.ErrTooLarge)
	assert.InDelta(t, 1.5, w.Load(), 0)
	w.Advance(math.Inf(1))
	assert.NoError(t, w.Wait(t.Context(), math.Inf(1)))
}

func TestIdleWatermarkDoesNotAllocate(t *testing.T) {
	testkit.SkipIfChecking(t)
	var w structures.Watermark[uint64]
	allocs := func() float64 { return testing.AllocsPerRun(100, func() { w.Advance(w.Load() + 1) }) }
	assert.Zero(t, allocs())

	reached := w.Notify(t.Context(), w.Load()+1)
	assert.Zero(t, allocs(), "after it was waited on")
	assert.True(t, testkit.Fired(reached))
}

func TestWatermarkLetsGoOfMarksThatWereWaitedFor(t *testing.T) {
	const size = 1 << 20
	synctest.Test(t, func(t *testing.T) {
		var w structures.Watermark[string]
		before := testkit.LiveHeap()
		ctx, cancel := context.WithCancel(t.Context())
		for letter := 'a'; letter <= 'p'; letter++ {
			testkit.Start(func() error { return w.Wait(ctx, strings.Repeat(string(letter), size)) })
		}
		w.Advance("h")
		cancel()
		synctest.Wait()
		assert.Less(t, testkit.LiveHeap()-before, int64(size/2))
		runtime.KeepAlive(&w)
	})
}

func TestWatermarkStress(t *testing.T) {
	const top = 1000
	synctest.Test(t, func(t *testing.T) {
		var w structures.Watermark[int]
		testkit.RunActors(16, 1, func(a *testkit.Actor) {
			for seen := 0; seen < top; {
				mark := min(top, seen+1+a.IntN(8))
				if a.ID < 2 {
					w.Advance(mark)
					a.Pause()
				} else if a.Attempt(func(ctx context.Context) error {
					if a.ID%2 == 0 {
						return selectOn(ctx, w.Notify(ctx, mark))
					}
					return w.Wait(ctx, mark)
				}) != nil {
					continue
				}
				seen = w.Load()
				assert.GreaterOrEqual(t, seen, mark)
			}
		})
		synctest.Wait()
		require.Zero(t, w.Snapshot().Stats.Waiting)
	})
}
