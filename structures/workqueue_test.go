package structures_test

import (
	"context"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/autosynch/monitors/internal/test/contract"
	"github.com/autosynch/monitors/internal/test/testkit"
	"github.com/autosynch/monitors/structures"
)

func in(d time.Duration) time.Time { return time.Now().Add(d) }

// finishDue takes the keys that are due, and ends the work on each.
func finishDue[K comparable](q *structures.WorkQueue[K]) (keys []K) {
	for key, ok := q.TryTake(); ok; key, ok = q.TryTake() {
		keys = append(keys, key)
		q.Done(key)
	}
	return keys
}

func startTakeKey[K comparable](ctx context.Context, q *structures.WorkQueue[K]) *testkit.Call {
	return testkit.Start(func() error { return testkit.ErrorOf(q.Take(ctx)) })
}

func TestWorkQueueContract(t *testing.T) {
	for name, newGate := range map[string]func() contract.Gate{
		"Take": func() contract.Gate {
			q := structures.NewWorkQueue[int]()
			return contract.Gate{
				Wait:     func(ctx context.Context, _ int) error { return testkit.ErrorOf(q.Take(ctx)) },
				Admit:    func(i int) { _ = q.Add(i) },
				Snapshot: q.Snapshot,
				Close:    q.Close,
			}
		},
		"Drain": func() contract.Gate {
			q := structures.NewWorkQueue[int]()
			_ = q.Add(0)
			q.TryTake()
			return contract.Gate{
				Wait:      func(ctx context.Context, _ int) error { return q.Drain(ctx) },
				Admit:     func(int) { q.Done(0) },
				Snapshot:  q.Snapshot,
				OpensOnce: true,
			}
		},
	} {
		t.Run(name, func(t *testing.T) {
			contract.Run(t, newGate)
			contract.TimeoutsLeaveNothing(t, newGate(), 20_000)
		})
	}
	t.Run("Take, until FlushAndClose", func(t *testing.T) {
		contract.Run(t, func() contract.Gate {
			q := structures.NewWorkQueue[int]()
			return contract.Gate{
				Wait: func(ctx context.Context, _ int) error { return testkit.ErrorOf(q.Take(ctx)) },
				Admit: func(i int) {
					_ = q.Add(i)
					q.LenDue() // Looking wakes nobody, and uses nothing up.
				},
				Snapshot: q.Snapshot,
				Close:    q.FlushAndClose,
			}
		})
	})
	t.Run("Ready", func(t *testing.T) {
		contract.RunSelect(t, func() contract.Selectable {
			q := structures.NewWorkQueue[int]()
			return contract.Selectable{
				Queue: q,
				Put:   func(key int) { _ = q.Add(key) },
				PutAt: func(key int, at time.Time) { _ = q.AddAt(key, at) },
				Take:  q.Take,
				TryTake: func() (key int, ok bool) {
					key, ok = q.TryTake()
					if ok {
						q.Done(key)
					}
					return key, ok
				},
			}
		})
	})
}

func TestWorkQueueHasNoDeadEntries(t *testing.T) {
	type queue = structures.WorkQueue[string]
	inEach(t, map[string]func(*queue){
		"left":    func(*queue) {},
		"removed": func(q *queue) { q.Remove("key") },
		"moved": func(q *queue) {
			_ = q.Reschedule("key", atOnce)
			synctest.Wait()
		},
	}, func(t *testing.T, change func(*queue)) {
		q, start := structures.NewWorkQueue[string](), time.Now()
		require.NoError(t, q.AddAt("key", in(5*time.Hour)))
		startTakeKey(t.Context(), q)
		taker := startTakeKey(t.Context(), q)
		change(q)
		q.Close()
		assert.Equal(t, structures.ErrClosed, taker.Err())
		assert.Zero(t, time.Since(start))
		assert.Zero(t, q.Len())
	})
}

func TestWorkQueueDescribesItsWaitersAndWorkers(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		q := structures.NewWorkQueue[string]()
		require.NoError(t, q.Add("a"))
		require.NoError(t, q.Add("b"))
		must(q.Take(t.Context()))
		time.Sleep(time.Second)
		q.TryTake()
		require.NoError(t, q.Add("a"))
		require.NoError(t, q.AddAt("c", in(time.Minute)))
		startTakeKey(t.Context(), q)
		testkit.Start(func() error { return q.Drain(t.Context()) })

		const state = "2 in work, 2 queued, 1 of them until Done, the next due in 1m0s"
		assertWaiters(t, q.Snapshot(), "takes; "+state, "drains; "+state)
		assertHolders(t, q.Snapshot(), [2]string{`key "a"`, "1s"}, [2]string{`key "b"`, "0s"})
		q.Done("b")
		assertHolders(t, q.Snapshot(), [2]string{`key "a"`, "1s"})
	})
}

// Only outside a bubble do times have a monotonic reading.
func TestWorkQueueOrdersWallAndMonotonicTimes(t *testing.T) {
	q := structures.NewWorkQueue[int]()
	require.NoError(t, q.AddAt(0, time.Date(9999, 1, 1, 0, 0, 0, 0, time.UTC)))
	require.NoError(t, q.AddAt(-1, in(math.MaxInt64)))
	start := in(50 * time.Millisecond)
	timeOf := func(key int) time.Time { return start.Add(time.Duration(key) * 2 * time.Millisecond) }
	kinds := []func(time.Time) time.Time{func(at time.Time) time.Time { return at }, func(at time.Time) time.Time { return at.Round(0) }}
	for key := 1; key <= 4; key++ {
		own, other := kinds[key%2], kinds[1-key%2]
		require.NoError(t, q.AddAt(key, other(in(time.Hour))))
		require.NoError(t, q.AddAt(key, own(timeOf(key))))
		require.NoError(t, q.AddAt(key, other(in(time.Hour))))
	}
	for want := 1; want <= 4; want++ {
		assert.Equal(t, want, must(q.Take(t.Context())))
		assert.WithinRange(t, time.Now(), timeOf(want).Add(-time.Millisecond), timeOf(want).Add(time.Minute))
	}
	assert.Empty(t, finishDue(q))
	assert.Equal(t, 2, q.Len())
}

// Only outside a bubble do times have a monotonic reading.
func TestWorkQueueFlushesInTheOrderOfTimes(t *testing.T) {
	q := structures.NewWorkQueue[string]()
	require.NoError(t, q.Add("in work"))
	q.TryTake()
	require.NoError(t, q.AddAt("in work", in(time.Minute)))
	require.NoError(t, q.AddAt("third", in(3*time.Hour)))
	require.NoError(t, q.AddAt("second", in(2*time.Hour).Round(0)))
	require.NoError(t, q.AddAt("first", in(time.Hour)))
	require.NoError(t, q.Add("due"))
	assert.Equal(t, 1, q.LenDue())

	q.FlushAndClose()
	q.Close() // It drops nothing now.
	assert.Equal(t, 4, q.LenDue())
	assert.Equal(t, []string{"due", "first", "second", "third"}, finishDue(q))
	q.Done("in work")
	assert.Equal(t, []string{"in work"}, finishDue(q))
}

// There are enough keys for every part of the queue to grow, and to shrink again.
func TestWorkQueueKeepsTheOrderOfManyKeys(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const keys = 3000
		q, random := structures.NewWorkQueue[int](), rand.New(rand.NewPCG(1, 2))
		delays := make([]time.Duration, keys)
		var want []int
		for key := range keys {
			require.NoError(t, q.AddAt(key, in(time.Duration(1+random.IntN(100)))))
		}
		for key := range keys {
			delays[key] = time.Duration(max(random.IntN(200)-100, 0))
			require.NoError(t, q.Reschedule(key, in(time.Hour)))
			require.NoError(t, q.Reschedule(key, in(delays[key])))
		}
		for key := range keys {
			if random.IntN(3) == 0 {
				want = append(want, key)
			} else {
				require.True(t, q.Remove(key))
			}
		}
		slices.SortStableFunc(want, func(a, b int) int { return int(delays[a] - delays[b]) })
		time.Sleep(100 * time.Nanosecond)
		assert.Equal(t, want, finishDue(q))
	})
}

func TestWorkQueueLeavesNothingBehind(t *testing.T) {
	testkit.SkipIfChecking(t)
	const keys, slack = 20_000, 100 << 10
	type queue = structures.WorkQueue[int]
	each := func(f func(key int)) {
		for key := range keys {
			f(key)
		}
	}
	for name, use := range map[string]func(*queue){
		"moved": func(q *queue) {
			_ = q.Add(-1)
			each(func(i int) { _ = q.Reschedule(0, in(time.Duration(i%3)*time.Hour)) })
		},
		"removed": func(q *queue) {
			each(func(key int) { _ = q.AddAt(key, in(time.Duration(key%2)*time.Hour)) })
			each(func(key int) { q.Remove(key) })
		},
		"done": func(q *queue) {
			each(func(key int) { _ = q.Add(key) })
			each(func(key int) { q.TryTake(); _ = q.Add(key) })
			each(q.Done)
			finishDue(q)
		},
		"dropped": func(q *queue) {
			each(func(key int) { _ = q.AddAt(key, in(time.Hour)) })
			q.Close()
		},
	} {
		q := structures.NewWorkQueue[int]()
		before := testkit.LiveHeap()
		use(q)
		assert.Less(t, testkit.LiveHeap()-before, int64(slack), name)
		runtime.KeepAlive(q)
	}
}

func TestWorkQueueLetsGoOfKeys(t *testing.T) {
	type queue = structures.WorkQueue[*testkit.Payload]
	for name, use := range map[string]func(*queue, *testkit.Payload){
		"removed when due":     func(q *queue, key *testkit.Payload) { _ = q.Add(key); q.Remove(key) },
		"removed when delayed": func(q *queue, key *testkit.Payload) { q.Remove(key) },
		"done":                 func(q *queue, key *testkit.Payload) { _ = q.Add(key); q.Done(must(q.Take(t.Context()))) },
		"dropped":              func(q *queue, _ *testkit.Payload) { q.Close() },
	} {
		q := structures.NewWorkQueue[*testkit.Payload]()
		key, reachable := testkit.NewPayload()
		require.NoError(t, q.AddAt(key, in(time.Hour)))
		require.True(t, reachable())
		use(q, key)
		assert.False(t, reachable(), name)
		runtime.KeepAlive(q)
	}
}

func TestWorkQueueDoesNotAllocateOnceUnderWay(t *testing.T) {
	testkit.SkipIfChecking(t)
	q, ctx := structures.NewWorkQueue[int](), t.Context()
	assert.Zero(t, testing.AllocsPerRun(1000, func() {
		_ = q.AddAt(1000, in(time.Hour))
		_ = q.Add(1000)
		q.Done(must(q.Take(ctx)))
	}))
}

func TestWorkQueueMisuse(t *testing.T) {
	q := structures.NewWorkQueue[any]()
	require.NoError(t, q.Add("queued"))
	for _, key := range []any{math.NaN(), []int{1}} {
		for _, call := range []func(){func() { _ = q.Add(key) }, func() { q.Remove(key) }, func() { q.Done(key) }} {
			assert.PanicsWithValue(t, "structures: WorkQueue key is NaN or not comparable", call)
		}
	}
	for _, key := range []any{"queued", "unknown"} {
		assert.PanicsWithValue(t, "structures: WorkQueue.Done of a key that is not in work", func() { q.Done(key) })
	}
	assert.Equal(t, []any{"queued"}, finishDue(q))
}

func TestWorkQueueStress(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		q := structures.NewWorkQueue[int]()
		var mu sync.Mutex
		var changed, seen [5]int // seen is guarded by its key alone
		var workers sync.WaitGroup
		workers.Go(func() {
			testkit.RunActors(4, 1, func(a *testkit.Actor) {
				var key int
				for a.Persist(func(ctx context.Context) (err error) { key, err = q.Take(ctx); return err }) == nil {
					mu.Lock()
					version := changed[key]
					mu.Unlock()
					a.Pause()
					seen[key] = version
					q.Done(key)
				}
			})
		})
		testkit.RunActors(3, 2, func(a *testkit.Actor) {
			for range 300 {
				key := a.IntN(len(changed))
				mu.Lock()
				changed[key]++
				mu.Unlock()
				assert.NoError(t, q.AddAt(key, in(time.Duration(a.IntN(4)))))
				a.Pause()
			}
		})
		time.Sleep(4 * time.Nanosecond)
		q.Close()
		require.NoError(t, q.Drain(t.Context()))
		assert.Equal(t, changed, seen)
		workers.Wait()
	})
}
