package pbuffer_test

import (
	"context"
	"math"
	"math/rand/v2"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/autosynch/monitors/internal/test/contract"
	"github.com/autosynch/monitors/pbuffer"
)

// byValue makes each item its own weight.
func byValue(limit, batch int64) pbuffer.Weights[int] {
	return pbuffer.Weights[int]{Of: func(v int) int64 { return int64(v) }, Buffer: limit, Batch: batch}
}

func weightedInBothModes(t *testing.T, w pbuffer.Weights[int], test func(*testing.T, *buffer)) {
	for name, opts := range modes {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) { test(t, pbuffer.NewWeighted(64, w, opts...)) })
		})
	}
}

func TestContractOfAPutBlockedByWeight(t *testing.T) {
	for mode, opts := range modes {
		t.Run(mode, func(t *testing.T) {
			contract.Run(t, func() contract.Gate {
				b := pbuffer.NewWeighted(8, byValue(15, 0), opts...)
				b.TryPut(10)
				return contract.Gate{
					Wait:     func(ctx context.Context, _ int) error { return b.Put(ctx, 10) },
					Admit:    func(int) { b.TryTakeInto(make([]int, 1)) },
					Snapshot: b.Snapshot,
					Close:    b.Close,
				}
			})
		})
	}
}

func TestAFewHugeItems(t *testing.T) {
	const mb = 1 << 20
	weightedInBothModes(t, byValue(4*mb, mb), func(t *testing.T, b *buffer) {
		rng, sizes := rand.New(rand.NewPCG(1, 0)), make([]int, 2000)
		for i := range sizes {
			sizes[i] = max(10, 2*mb>>rng.IntN(20)-rng.IntN(100))
		}
		go func() {
			defer b.Close()
			for _, size := range sizes {
				assert.NoError(t, b.Put(t.Context(), size))
				assert.LessOrEqual(t, b.Weight(), int64(4*mb))
			}
		}()
		start := time.Now()
		for dst := make([]int, 16); len(sizes) > 0; {
			n, err := b.TakeBatch(t.Context(), dst, time.Hour)
			require.NoError(t, err)
			require.Equal(t, sizes[:n], dst[:n])
			sizes = sizes[n:]
			weight := 0
			for _, size := range dst[:n] {
				weight += size
			}
			require.True(t, weight <= mb || n == 1, "%v", dst[:n])
		}
		assert.Zero(t, time.Since(start))
		assert.Zero(t, b.Weight())
	})
}

func TestBatchesByWeight(t *testing.T) {
	for name, c := range map[string]struct {
		weights     pbuffer.Weights[int]
		items, want []int
		took        time.Duration
	}{
		"below the limit":          {byValue(0, 10), []int{4, 5}, []int{4, 5}, time.Second},
		"at the limit":             {byValue(0, 10), []int{4, 6}, []int{4, 6}, 0},
		"the next does not fit":    {byValue(0, 10), []int{4, 7, 1}, []int{4}, 0},
		"an oversize item":         {byValue(0, 10), []int{11, 0}, []int{11}, 0},
		"before an oversize item":  {byValue(0, 10), []int{0, 11}, []int{0}, 0},
		"full by count first":      {byValue(0, 10), []int{1, 1, 1, 1, 1}, []int{1, 1, 1, 1}, 0},
		"a buffer full by weight":  {byValue(10, 0), []int{4, 6}, []int{4, 6}, 0},
		"a batch above the buffer": {byValue(10, 20), []int{4, 6}, []int{4, 6}, 0},
		"no limits":                {byValue(0, 0), []int{1 << 30}, []int{1 << 30}, time.Second},
	} {
		t.Run(name, func(t *testing.T) {
			weightedInBothModes(t, c.weights, func(t *testing.T, b *buffer) {
				call := startBatch(t.Context(), b, 4, time.Second)
				require.True(t, b.TryPut(c.items...))
				call.expect(t, c.took, c.want...)
			})
		})
	}
}

func TestOtherTakesGoByNumber(t *testing.T) {
	weightedInBothModes(t, byValue(20, 5), func(t *testing.T, b *buffer) {
		require.True(t, b.TryPut(6, 7, 3, 4))
		assert.False(t, b.TryPut(1))
		got, err := b.Take(t.Context(), 2)
		require.NoError(t, err)
		assert.Equal(t, []int{6, 7}, got)
		assert.EqualValues(t, 7, b.Weight())
		n, err := b.TakeAtLeast(t.Context(), got, 1)
		require.NoError(t, err)
		assert.Equal(t, []int{3, 4}, got[:n])
	})
}

func TestTooHeavy(t *testing.T) {
	weightedInBothModes(t, byValue(10, 0), func(t *testing.T, b *buffer) {
		assert.ErrorIs(t, b.Put(t.Context(), 5, 6), pbuffer.ErrTooLarge)
		assert.False(t, b.TryPut(11))
		assert.NoError(t, b.Put(t.Context(), 10))
	})
	heaviest := pbuffer.Weights[int]{Of: func(int) int64 { return math.MaxInt64 }}
	weightedInBothModes(t, heaviest, func(t *testing.T, b *buffer) {
		for n := 2; n < 6; n++ {
			assert.ErrorIs(t, b.Put(t.Context(), make([]int, n)...), pbuffer.ErrTooLarge, "the sum does not wrap round")
		}
		assert.True(t, b.TryPut(1))
		assert.False(t, b.TryPut(2))
	})
}

func TestEachItemIsWeighedOnceOutsideTheLock(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var b *buffer
		var weighed []int
		b = pbuffer.NewWeighted(8, pbuffer.Weights[int]{Buffer: 3, Batch: 2, Of: func(v int) int64 {
			weighed = append(weighed, v)
			b.Len() // This would deadlock under the lock.
			return 1
		}})
		require.True(t, b.TryPut(1, 2, 3))
		put := startPut(t.Context(), b, 4, 5)
		b.Snapshot()
		startBatch(t.Context(), b, 8, time.Second).expect(t, 0, 1, 2)
		require.NoError(t, put.Err())
		assert.Equal(t, []int{3, 4, 5}, drain(t, b))
		assert.Equal(t, []int{1, 2, 3, 4, 5}, weighed)
	})
}

func TestMisuseOfWeights(t *testing.T) {
	const negativeLimit = "pbuffer: NewWeighted with a negative limit"
	assert.PanicsWithValue(t, "pbuffer: NewWeighted with a nil Weights.Of", func() { pbuffer.NewWeighted(1, pbuffer.Weights[int]{}) })
	assert.PanicsWithValue(t, negativeLimit, func() { pbuffer.NewWeighted(1, byValue(-1, 0)) })
	assert.PanicsWithValue(t, negativeLimit, func() { pbuffer.NewWeighted(1, byValue(0, -1)) })
	assert.PanicsWithValue(t, "pbuffer: capacity is not positive", func() { pbuffer.NewWeighted(0, byValue(1, 1)) })
	weightedInBothModes(t, byValue(10, 0), func(t *testing.T, b *buffer) {
		const negative = "pbuffer: an item has a negative weight"
		assert.PanicsWithValue(t, negative, func() { _ = b.Put(t.Context(), 1, -1) })
		assert.PanicsWithValue(t, negative, func() { b.TryPut(1, -1) })
		require.True(t, b.TryPut(10))
		assert.EqualValues(t, 10, b.Weight())
		assert.Equal(t, []int{10}, drain(t, b))
	})
	assert.Zero(t, pbuffer.New[int](1).Weight())
}
