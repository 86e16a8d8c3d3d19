package structures_test

import (
	"cmp"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/autosynch/monitors/internal/test/testkit"
	"github.com/autosynch/monitors/structures"
)

func TestCopiesOfAnUnusedSemaphoreAreIndependent(t *testing.T) {
	for _, opts := range [][]structures.SemaphoreOption{nil, {structures.Barging()}} {
		unused := structures.NewSemaphore(2, append(opts, structures.WaitForResize())...)
		testkit.UseCopies(t, unused, func(t *testing.T, sem *structures.Semaphore) {
			require.True(t, sem.TryAcquire(2))
			waiter := startAcquire(t.Context(), sem, 3)
			assert.True(t, waiter.Blocked())
			sem.Resize(5)
			assert.NoError(t, waiter.Err())
		})
	}
}

func TestCopiesOfAnUnusedLatchAreIndependent(t *testing.T) {
	testkit.UseCopies(t, structures.NewLatch(2), func(t *testing.T, l *structures.Latch) {
		l.CountDown()
		opened := l.Notify(t.Context())
		assertWaiters(t, l.Snapshot(), "waits for the latch to open; 1 to count down")
		l.CountDown()
		assert.True(t, testkit.Fired(opened))
		assert.NoError(t, l.Wait(t.Context()))
	})
}

func TestCopiesOfAnUnusedBarrierAreIndependent(t *testing.T) {
	testkit.UseCopies(t, structures.NewBarrier(2), func(t *testing.T, b *structures.Barrier) {
		first := startParty(t.Context(), b)
		assert.NoError(t, b.Wait(t.Context()))
		assert.NoError(t, first.Err())
		b.Close()
	})
}

func TestCopiesOfAnUnusedKeyedMutexAreIndependent(t *testing.T) {
	var unused structures.KeyedMutex[string]
	testkit.UseCopies(t, &unused, func(t *testing.T, km *structures.KeyedMutex[string]) {
		_, ok := km.TryLock("a")
		assert.True(t, ok)
	})
}

func TestCopiesOfAnUnusedQueueAreIndependent(t *testing.T) {
	use := func(t *testing.T, q queue[int]) {
		assert.Zero(t, q.Len())
		require.NoError(t, q.Put(t.Context(), 1))
		assert.Equal(t, 1, must(q.Take(t.Context())))
		assert.True(t, q.TryPut(0))
		assert.False(t, q.TryPut(0))
	}
	testkit.UseCopies(t, structures.NewQueue[int](1), func(t *testing.T, q *structures.Queue[int]) { use(t, q) })
	testkit.UseCopies(t, structures.NewPriorityQueue(1, cmp.Compare[int]), func(t *testing.T, q *structures.PriorityQueue[int]) { use(t, q) })
}

func TestCopiesOfAnUnusedDelayQueueAreIndependent(t *testing.T) {
	testkit.UseCopies(t, structures.NewDelayQueue[int](1), func(t *testing.T, q *structures.DelayQueue[int]) {
		require.True(t, q.TryPut(1, time.Now().Add(time.Second)))
		<-q.Ready()
		assert.Equal(t, 1, must(q.Take(t.Context())))
		assert.NoError(t, q.Put(t.Context(), 2, time.Now()))
	})
}

func TestCopiesOfAnUnusedWorkQueueAreIndependent(t *testing.T) {
	testkit.UseCopies(t, structures.NewWorkQueue[int](), func(t *testing.T, q *structures.WorkQueue[int]) {
		require.NoError(t, q.AddAt(1, time.Now().Add(time.Second)))
		<-q.Ready()
		assert.Equal(t, 1, must(q.Take(t.Context())))
		q.Close()
	})
}
