package pbuffer_test

import (
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/internal/test/testkit"
	"github.com/autosynch/monitors/pbuffer"
)

func described(b *buffer) (texts []string) {
	for _, w := range b.Snapshot().Waiters {
		texts = append(texts, w.Predicate)
	}
	return texts
}

func TestSnapshotOfBatches(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b := pbuffer.New[int](100)
		startBatch(t.Context(), b, 64, 100*time.Millisecond)
		assert.Equal(t, []string{"batch of 64; has 0"}, described(b))
		require.True(t, b.TryPut(make([]int, 9)...))
		time.Sleep(60 * time.Millisecond)
		startBatch(t.Context(), b, 10, time.Second)
		assert.Equal(t, []string{"batch of 64; has 9; 40ms left", "batch of 10; has 9; 1s left"}, described(b))
	})
}

func TestSnapshotOfLines(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b := pbuffer.New[int](4, pbuffer.FIFO())
		require.True(t, b.TryPut(1, 2))
		startTake(t.Context(), b, make([]int, 3))
		testkit.Start(func() error { return testkit.ErrorOf(b.TakeAtLeast(t.Context(), make([]int, 4), 1)) })
		startPut(t.Context(), b, 3, 4, 5)
		startPut(t.Context(), b, 6)
		assert.Equal(t, []string{
			"take of 3; has 2",
			"take of at least 1; has 2; in line behind a take of 3",
			"put of 3; room for 2",
			"put of 1; room for 2; in line behind a put of 3",
		}, described(b))
	})
}

func TestSnapshotOfABufferWithNoLimitByWeight(t *testing.T) {
	weightedInBothModes(t, byValue(0, 10), func(t *testing.T, b *buffer) {
		require.True(t, b.TryPut(make([]int, b.Cap())...))
		startPut(t.Context(), b, 20)
		assert.Equal(t, []string{"put of 1 weighing 20; room for 0"}, described(b))
	})
}

func TestSnapshotOfWeights(t *testing.T) {
	weightedInBothModes(t, byValue(100, 0), func(t *testing.T, b *buffer) {
		require.True(t, b.TryPut(70))
		startPut(t.Context(), b, 20, 30)
		startTake(t.Context(), b, make([]int, 2))
		assert.Equal(t, []string{"put of 2 weighing 50; room for 63 weighing 30", "take of 2; has 1 weighing 70"}, described(b))
	})
}

func TestSnapshotOfSeveralTakesWithoutFIFO(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b := pbuffer.New[int](4)
		startTake(t.Context(), b, make([]int, 2))
		startTake(t.Context(), b, make([]int, 3))
		assert.Equal(t, []string{"take of 2; has 0", "take of 3; has 0"}, described(b))
	})
}

// By the real clock the linger is long over, so a snapshot from outside the bubble would
// serve the batch if it served anybody.
func TestSnapshotServesNobody(t *testing.T) {
	for name, opts := range modes {
		t.Run(name, func(t *testing.T) {
			b := pbuffer.New[int](4, opts...)
			look, seen := make(chan struct{}), make(chan autosynch.Snapshot)
			go func() {
				<-look
				seen <- b.Snapshot()
			}()
			synctest.Test(t, func(t *testing.T) {
				require.True(t, b.TryPut(1))
				batch := startBatch(t.Context(), b, 4, time.Hour)
				before := b.Snapshot()
				close(look)
				assert.Equal(t, before.Stats, (<-seen).Stats)
				assert.Equal(t, before, b.Snapshot())
				batch.expect(t, time.Hour, 1)
			})
		})
	}
}

func TestCallSitesAreTheUsers(t *testing.T) {
	autosynch.RecordCallSites(true)
	defer autosynch.RecordCallSites(false)
	inBothModes(t, 4, func(t *testing.T, b *buffer) {
		b.Drained()
		b.Ready()
		for _, take := range takesOfTwo {
			testkit.Start(func() error { return take(t.Context(), b) })
		}
		full := pbuffer.New[int](1)
		require.True(t, full.TryPut(1))
		startPut(t.Context(), full, 2)

		waiters := slices.Concat(b.Snapshot().Waiters, full.Snapshot().Waiters)
		require.Len(t, waiters, len(takesOfTwo)+3)
		for _, w := range waiters {
			assert.Regexp(t, `_test\.go:\d+$`, w.CallSite, w.Predicate)
		}
	})
}
