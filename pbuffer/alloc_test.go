package pbuffer_test

import (
	"context"
	"math"
	"runtime"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/autosynch/monitors/internal/test/testkit"
	"github.com/autosynch/monitors/pbuffer"
)

func TestNoAllocationStraightThrough(t *testing.T) {
	testkit.SkipIfChecking(t)
	test := func(t *testing.T, b *buffer) {
		for _, ctx := range []context.Context{context.Background(), t.Context()} {
			assert.Zero(t, testing.AllocsPerRun(100, func() {
				var dst [2]int
				if b.Put(ctx, 1, 2) != nil || b.TakeInto(ctx, dst[:1]) != nil ||
					testkit.ErrorOf(b.TakeBatch(ctx, dst[1:], time.Hour)) != nil {
					t.Fail()
				}
			}))
		}
	}
	inBothModes(t, 8, test)
	if !testkit.Race { // The race detector has sync.Pool drop records.
		weightedInBothModes(t, byValue(10, 5), test)
	}
}

func TestAllocationsOfAPark(t *testing.T) {
	testkit.SkipIfChecking(t)
	const runs = 200
	three := make([]int, 3)
	for name, c := range map[string]struct {
		buffered int
		park     func(context.Context, *buffer) error
		admit    func(*buffer) bool
	}{
		"Put": {
			3, func(ctx context.Context, b *buffer) error { return b.Put(ctx, 1, 2, 3) },
			func(b *buffer) bool { return b.TryTakeInto(three) },
		},
		"TakeInto": {
			0, func(ctx context.Context, b *buffer) error { return b.TakeInto(ctx, make([]int, 3)) },
			func(b *buffer) bool { return b.TryPut(1, 2, 3) },
		},
		"TakeBatch": {
			0, func(ctx context.Context, b *buffer) error {
				return testkit.ErrorOf(b.TakeBatch(ctx, make([]int, 3), time.Hour))
			},
			func(b *buffer) bool { return b.TryPut(1, 2, 3) },
		},
	} {
		t.Run(name, func(t *testing.T) {
			inBothModes(t, 4, func(t *testing.T, b *buffer) {
				require.True(t, b.TryPut(make([]int, c.buffered)...))
				allocs := func(ctx context.Context) float64 {
					go func() {
						for range runs + 1 { // AllocsPerRun warms up with one more.
							time.Sleep(time.Second) // The clock moves only once the call has parked.
							c.admit(b)
						}
					}()
					return testing.AllocsPerRun(runs, func() {
						if c.park(ctx, b) != nil {
							t.Fail()
						}
					})
				}
				assert.Zero(t, allocs(context.Background()))
				assert.LessOrEqual(t, allocs(t.Context()), 1.0)
				assert.EqualValues(t, 2*(runs+1), b.Snapshot().Stats.Waits)
			})
		})
	}
}

func TestOneLargeCallLeavesNoLargeCopy(t *testing.T) {
	const large = 1 << 18
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1)) // Spare records are kept by processor.
	inBothModes(t, large, func(t *testing.T, b *buffer) {
		items := make([]int, large)
		block := func(n int) {
			call := startTake(t.Context(), b, items[:n])
			require.True(t, b.TryPut(make([]int, n)...))
			require.NoError(t, call.Err())
		}
		before := testkit.LiveHeap()
		block(large)
		for range 3 { // Use keeps a spare record from being collected.
			block(1)
			runtime.GC()
		}
		var stats runtime.MemStats
		runtime.ReadMemStats(&stats)
		assert.Less(t, int64(stats.HeapAlloc)-before, int64(large))
		runtime.KeepAlive(b)
		runtime.KeepAlive(items)
	})
}

func TestLargeCallsReuseTheirCopies(t *testing.T) {
	testkit.SkipIfChecking(t)
	const large, runs = 4096, 100
	inBothModes(t, large, func(t *testing.T, b *buffer) {
		src, dst := make([]int, large), make([]int, large)
		go func() {
			for range runs + 1 {
				time.Sleep(time.Second)
				b.TryPut(src...)
				b.TryPut(src...)
			}
		}()
		assert.Zero(t, testing.AllocsPerRun(runs, func() {
			_ = b.TakeInto(context.Background(), dst) // It waits.
			time.Sleep(time.Nanosecond)
			_ = b.TakeInto(context.Background(), dst) // It does not.
		}))
	})
}

// withCapacity has each way to make a buffer that only its capacity limits.
var withCapacity = map[string]func(int) *buffer{
	"New": func(capacity int) *buffer { return pbuffer.New[int](capacity) },
	"NewWeighted": func(capacity int) *buffer {
		return pbuffer.NewWeighted(capacity, pbuffer.Weights[int]{Of: func(int) int64 { return 1 }})
	},
}

func TestMemoryFollowsTheLength(t *testing.T) {
	const length, slack = 50_000, 64 << 10
	items := make([]int, length)
	for name, newBuffer := range withCapacity {
		for _, capacity := range []int{10_000_000, math.MaxInt} {
			before := testkit.LiveHeap()
			b := newBuffer(capacity)
			assert.Less(t, testkit.LiveHeap()-before, int64(slack), "%s: empty", name)
			for range 100 {
				require.NoError(t, b.Put(t.Context(), items[:length/100]...))
			}
			require.NoError(t, b.TakeInto(t.Context(), items[1:]))
			assert.Less(t, testkit.LiveHeap()-before, int64(slack), "%s: one item left", name)
			assert.Equal(t, []int{1, capacity}, []int{b.Len(), b.Cap()})
		}
	}
	runtime.KeepAlive(items)
}

func TestFillingAndEmptyingAllocatesNothing(t *testing.T) {
	testkit.SkipIfChecking(t)
	for name, newBuffer := range withCapacity {
		for _, length := range []int{1000, 3000} { // Only the second makes the storage shrink.
			b, items := newBuffer(math.MaxInt), make([]int, length)
			assert.Zero(t, testing.AllocsPerRun(100, func() {
				for range length / 100 {
					b.TryPut(items[:100]...)
				}
				if !b.TryTakeInto(items) {
					t.Fail()
				}
			}), "%s: %d items", name, length)
		}
	}
}
