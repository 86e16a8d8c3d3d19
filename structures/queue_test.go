package structures_test

import (
	"cmp"
	"context"
	"iter"
	"math/rand/v2"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/internal/test/testkit"
	"github.com/autosynch/monitors/structures"
)

// queue is what Queue and PriorityQueue have in common.
type queue[T any] interface {
	Put(context.Context, T) error
	TryPut(T) bool
	Take(context.Context) (T, error)
	TryTake() (T, bool)
	All(context.Context) iter.Seq[T]
	Resize(int)
	Close()
	Len() int
	Cap() int
	Snapshot() autosynch.Snapshot
}

// inBothQueues runs test on two queues that must behave alike, since all items
// of the priority queue are equal.
func inBothQueues[T any](t *testing.T, capacity int, test func(*testing.T, queue[T])) {
	inEach(t, map[string]queue[T]{
		"Queue":         structures.NewQueue[T](capacity),
		"PriorityQueue": structures.NewPriorityQueue(capacity, func(T, T) int { return 0 }),
	}, test)
}

func startPut(t *testing.T, q queue[int], v int) *testkit.Call {
	return testkit.Start(func() error { return q.Put(t.Context(), v) })
}

func closeAndDrain[T any](q queue[T]) []T {
	q.Close()
	return slices.Collect(q.All(context.Background()))
}

func TestQueueTriesNeverWait(t *testing.T) {
	inBothQueues(t, 2, func(t *testing.T, q queue[int]) {
		_, ok := q.TryTake()
		assert.False(t, ok)
		assert.True(t, q.TryPut(1) && q.TryPut(2))
		assert.False(t, q.TryPut(3))
		assert.Equal(t, 2, q.Len())
		v, ok := q.TryTake()
		assert.True(t, ok)
		assert.Equal(t, 1, v)
	})
}

func TestQueueDrainsAfterClose(t *testing.T) {
	inBothQueues(t, 3, func(t *testing.T, q queue[int]) {
		require.True(t, q.TryPut(1) && q.TryPut(2))
		q.Close()
		assert.ErrorIs(t, q.Put(t.Context(), 3), structures.ErrClosed)
		assert.False(t, q.TryPut(3))
		assert.Equal(t, []int{1, 2}, closeAndDrain(q))
		assert.ErrorIs(t, testkit.ErrorOf(q.Take(t.Context())), structures.ErrClosed)
	})
}

func TestQueueIteration(t *testing.T) {
	inBothQueues(t, 3, func(t *testing.T, q queue[int]) {
		require.True(t, q.TryPut(1) && q.TryPut(2))
		for v := range q.All(t.Context()) {
			assert.Equal(t, 1, v)
			break
		}
		assert.Empty(t, slices.Collect(q.All(testkit.Cancelled())))
		time.AfterFunc(time.Second, func() { q.TryPut(3) })
		ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
		defer cancel()
		assert.Equal(t, []int{2, 3}, slices.Collect(q.All(ctx)))
	})
}

func TestQueueResize(t *testing.T) {
	inBothQueues(t, 1, func(t *testing.T, q queue[int]) {
		require.True(t, q.TryPut(1))
		second, third, fourth := startPut(t, q, 2), startPut(t, q, 3), startPut(t, q, 4)
		q.Resize(3)
		assert.NoError(t, second.Err())
		assert.NoError(t, third.Err())

		q.Resize(1)
		assert.PanicsWithValue(t, "structures: queue capacity is not positive", func() { q.Resize(0) })
		assert.Equal(t, 1, q.Cap())
		for want := 1; want <= 3; want++ {
			assert.True(t, fourth.Blocked())
			assert.Equal(t, want, must(q.Take(t.Context())))
		}
		assert.NoError(t, fourth.Err())
	})
}

func TestForcePutKeepsTheNewest(t *testing.T) {
	q := structures.NewQueue[int](3)
	for v := 1; v <= 10; v++ {
		dropped, didDrop, err := q.ForcePut(v)
		require.NoError(t, err)
		assert.Equal(t, v > 3, didDrop)
		assert.Equal(t, max(v-3, 0), dropped)
	}
	q.Close()
	dropped, didDrop, err := q.ForcePut(11)
	assert.Equal(t, []any{0, false, structures.ErrClosed}, []any{dropped, didDrop, err})
	assert.Equal(t, []int{8, 9, 10}, closeAndDrain(q))

	assert.PanicsWithValue(t, "structures: zero queue; make one with its New function", func() {
		_, _, _ = new(structures.Queue[int]).ForcePut(1)
	})
}

func TestForcePutDropsOneAndMakesNoRoomForOthers(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		q := structures.NewQueue[int](3)
		require.True(t, q.TryPut(1) && q.TryPut(2) && q.TryPut(3))
		blocked := startPut(t, q, -1)
		for i, capacity := range []int{3, 1} {
			q.Resize(capacity)
			dropped, didDrop, err := q.ForcePut(4 + i)
			assert.Equal(t, []any{1 + i, true, nil}, []any{dropped, didDrop, err})
			assert.True(t, blocked.Blocked())
		}
		assert.Equal(t, []int{3, 4, 5}, closeAndDrain(q))
	})
}

func TestUnboundedQueueMemoryFollowsLength(t *testing.T) {
	const items = 50_000
	inBothQueues(t, structures.Unbounded, func(t *testing.T, q queue[int]) {
		before := testkit.LiveHeap()
		for i := range items {
			require.True(t, q.TryPut(i))
		}
		for i := range items - 1 {
			if v := must(q.Take(t.Context())); v != i {
				t.Fatalf("item %d came out as number %d", v, i)
			}
		}
		assert.Less(t, testkit.LiveHeap()-before, int64(64<<10))
		assert.Equal(t, 1, q.Len())
	})
}

func TestQueueLetsGoOfTakenItems(t *testing.T) {
	inBothQueues(t, 4, func(t *testing.T, q queue[*testkit.Payload]) {
		payload, reachable := testkit.NewPayload()
		for _, item := range [...]*testkit.Payload{payload, payload, nil} {
			require.True(t, q.TryPut(item))
		}
		q.TryTake()
		assert.True(t, reachable())
		q.TryTake()
		assert.False(t, reachable())
		assert.Equal(t, 1, q.Len())
	})
}

func TestQueueStress(t *testing.T) {
	const producers, each = 8, 150
	inBothQueues(t, 2, func(t *testing.T, q queue[int]) {
		go func() {
			defer q.Close()
			testkit.RunActors(producers, 1, func(a *testkit.Actor) {
				for i := range each {
					assert.NoError(t, a.Persist(func(ctx context.Context) error { return q.Put(ctx, i*producers+a.ID) }))
					q.Resize(1 + a.IntN(4))
					a.Pause()
				}
			})
		}()
		var taken [8][]int
		testkit.RunActors(len(taken), 2, func(a *testkit.Actor) {
			var v int
			var latest [producers]int
			for a.Persist(func(ctx context.Context) (err error) { v, err = q.Take(ctx); return err }) == nil {
				assert.GreaterOrEqual(t, v, latest[v%producers], "a producer's items stay in order")
				latest[v%producers], taken[a.ID] = v, append(taken[a.ID], v)
				a.Pause()
			}
		})
		all := slices.Concat(taken[:]...)
		slices.Sort(all)
		assert.Len(t, all, producers*each)
		assert.Len(t, slices.Compact(all), producers*each)
	})
}

func TestPriorityQueueMatchesAStableSort(t *testing.T) {
	type item struct{ priority, id int }
	byPriority := func(a, b item) int { return cmp.Compare(a.priority, b.priority) }
	for seed := range uint64(20) {
		rng := rand.New(rand.NewPCG(seed, 0))
		faults := 0
		q := structures.NewPriorityQueue(structures.Unbounded, func(a, b item) int {
			if seed%2 == 1 && rng.IntN(20) == 0 {
				faults++
				panic("cmp")
			}
			return byPriority(a, b)
		})
		model := []item{}
		step := func(id int, put bool) {
			before := faults
			defer func() { require.Equal(t, faults > before, recover() == "cmp") }()
			if put {
				it := item{rng.IntN(8), id}
				require.True(t, q.TryPut(it))
				model = append(model, it)
				slices.SortStableFunc(model, byPriority)
			} else if got, ok := q.TryTake(); ok {
				require.Equal(t, model[0], got, "seed %d", seed)
				model = model[1:]
			} else {
				require.Empty(t, model)
			}
		}
		for id := 0; id < 400 || len(model) > 0; id++ {
			step(id, id < 400 && rng.IntN(3) > 0)
			require.Equal(t, len(model), q.Len(), "seed %d", seed)
		}
		assert.Equal(t, seed%2 == 1, faults > 0)
	}
}

func TestPriorityQueuePanicPassesTheWakeUpOn(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const poison = -1
		q := structures.NewPriorityQueue(1, func(a, b int) int {
			if a == poison || b == poison {
				panic("cmp")
			}
			return cmp.Compare(a, b)
		})
		require.True(t, q.TryPut(2))
		poisoned, next := startPut(t, q, poison), startPut(t, q, 1)
		q.Resize(2)
		assert.Equal(t, "cmp", poisoned.Panicked())
		assert.NoError(t, next.Err())
		assert.Equal(t, []int{1, 2}, closeAndDrain(q))
	})
}
