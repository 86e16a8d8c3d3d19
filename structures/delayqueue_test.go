package structures_test

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/autosynch/monitors/internal/test/contract"
	"github.com/autosynch/monitors/internal/test/testkit"
	"github.com/autosynch/monitors/structures"
)

type delayQueue = structures.DelayQueue[int]

var atOnce time.Time

func fromNow(d time.Duration) time.Time { return time.Now().Add(d) }

func startDelayedTake(ctx context.Context, q *delayQueue) *testkit.Call {
	return testkit.Start(func() error { return testkit.ErrorOf(q.Take(ctx)) })
}

func TestDelayQueueContract(t *testing.T) {
	for name, newGate := range map[string]func() contract.Gate{
		"Put": func() contract.Gate {
			q := structures.NewDelayQueue[int](1)
			q.TryPut(0, atOnce)
			return contract.Gate{
				Wait:     func(ctx context.Context, i int) error { return q.Put(ctx, i, atOnce) },
				Admit:    func(int) { q.TryTake() },
				Snapshot: q.Snapshot,
				Close:    q.Close,
			}
		},
		"Take": func() contract.Gate {
			q := structures.NewDelayQueue[int](1)
			return contract.Gate{
				Wait:     func(ctx context.Context, _ int) error { return testkit.ErrorOf(q.Take(ctx)) },
				Admit:    func(i int) { q.TryPut(i, time.Now()) },
				Snapshot: q.Snapshot,
				Close:    q.Close,
			}
		},
		"Take, until FlushAndClose": func() contract.Gate {
			q := structures.NewDelayQueue[int](1)
			return contract.Gate{
				Wait:     func(ctx context.Context, _ int) error { return testkit.ErrorOf(q.Take(ctx)) },
				Admit:    func(i int) { q.TryPut(i, time.Now()) },
				Snapshot: q.Snapshot,
				Close:    q.FlushAndClose,
			}
		},
	} {
		t.Run(name, func(t *testing.T) {
			contract.Run(t, newGate)
			if name == "Put" || name == "Take" {
				contract.TimeoutsLeaveNothing(t, newGate(), 20_000)
			}
		})
	}
}

// Items are put at random moments, for times before and after them. Every other run
// ends with a flush, which is then the time of all that are left.
func TestDelayQueueGivesEachItemAtItsTime(t *testing.T) {
	type item struct{ id, put, at int }
	for seed, takers := range []int{1, 1, 3, 8, 8} { // Both sides of the scan limit.
		synctest.Test(t, func(t *testing.T) {
			q, start := structures.NewDelayQueue[item](structures.Unbounded), time.Now()
			taken := make([]int, 500)
			var flushedAt atomic.Int64
			flushedAt.Store(math.MaxInt64)
			var wg sync.WaitGroup
			for range takers {
				wg.Go(func() {
					for it := range q.All(t.Context()) {
						assert.EqualValues(t, min(int64(max(it.put, it.at)), flushedAt.Load()), time.Since(start))
						taken[it.id]++
					}
				})
			}
			random := rand.New(rand.NewPCG(uint64(seed), 0))
			for id := range taken {
				time.Sleep(time.Duration(random.IntN(3)))
				now := int(time.Since(start))
				at := now + random.IntN(60) - 10
				require.NoError(t, q.Put(t.Context(), item{id, now, at}, start.Add(time.Duration(at))))
			}
			q.Close()
			if seed%2 == 1 {
				flushedAt.Store(int64(time.Since(start)))
				q.FlushAndClose()
			}
			wg.Wait()
			assert.Equal(t, slices.Repeat([]int{1}, len(taken)), taken)
		})
	}
}

func TestDelayQueueIsEarliestFirstAndStable(t *testing.T) {
	q, random := structures.NewDelayQueue[int](structures.Unbounded), rand.New(rand.NewPCG(1, 0))
	times := []time.Time{atOnce, time.Unix(0, 0), fromNow(-time.Hour), fromNow(-time.Minute).Round(0), time.Now()}
	var ranks, want []int
	for i := range 3000 {
		ranks, want = append(ranks, random.IntN(len(times))), append(want, i)
		require.True(t, q.TryPut(i, times[ranks[i]]))
	}
	slices.SortStableFunc(want, func(a, b int) int { return cmp.Compare(ranks[a], ranks[b]) })
	q.Close()
	assert.Equal(t, want, slices.Collect(q.All(t.Context())))
}

// A bubble's times have no monotonic reading, so this takes the real clocks.
func TestDelayQueueGivesNothingEarlyByEitherClock(t *testing.T) {
	q := structures.NewDelayQueue[time.Time](structures.Unbounded)
	q.TryPut(atOnce, fromNow(time.Hour))
	q.TryPut(atOnce, fromNow(time.Hour).Round(0))
	for i := range 8 {
		at := fromNow(time.Millisecond)
		if i%4 == 0 {
			at = at.Round(0)
		}
		q.TryPut(at, at)
		assert.Equal(t, at, must(q.Take(t.Context())))
		assert.GreaterOrEqual(t, time.Since(at), time.Duration(0))
		_, ok := q.TryTake()
		assert.False(t, ok)
	}
}

func TestDelayQueueWithExtremeTimes(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		q := structures.NewDelayQueue[int](2)
		q.TryPut(1, time.Date(9999, 1, 1, 0, 0, 0, 0, time.UTC))
		for _, at := range []time.Time{atOnce, atOnce.AddDate(-1000, 0, 0)} {
			taker := startDelayedTake(t.Context(), q)
			time.Sleep(1000 * time.Hour)
			assert.True(t, taker.Blocked())
			q.TryPut(2, at)
			assert.NoError(t, taker.Err())
		}
		_, ok := q.TryTake()
		assert.False(t, ok)
	})
}

func TestDelayQueueCapacityAndClose(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		q, start := structures.NewDelayQueue[int](1), time.Now()
		put := func(v int) *testkit.Call {
			return testkit.Start(func() error { return q.Put(t.Context(), v, start.Add(time.Duration(v))) })
		}
		require.NoError(t, put(2).Err())
		assert.False(t, q.TryPut(0, atOnce), "an item that is not due takes room")
		admitted, refused := put(1), put(3)
		q.Resize(2)
		assert.NoError(t, admitted.Err())
		assert.Equal(t, []int{2, 2}, []int{q.Len(), q.Cap()})

		takers := []*testkit.Call{startDelayedTake(t.Context(), q), startDelayedTake(t.Context(), q), startDelayedTake(t.Context(), q)}
		q.Close()
		assert.ErrorIs(t, refused.Err(), structures.ErrClosed)
		for i, want := range []error{nil, nil, structures.ErrClosed} {
			assert.Equal(t, want, takers[i].Err())
			assert.EqualValues(t, min(i+1, 2), time.Since(start))
		}
		assert.False(t, q.TryPut(0, atOnce))
	})
}

// A bubble's times have no monotonic reading, so this takes the real clocks.
func TestDelayQueueFlushKeepsTheOrderOfTimes(t *testing.T) {
	q, soon := structures.NewDelayQueue[int](structures.Unbounded), fromNow(time.Minute)
	q.TryPut(6, time.Date(9999, 1, 1, 0, 0, 0, 0, time.UTC))
	q.TryPut(5, fromNow(3*time.Hour))
	q.TryPut(4, fromNow(2*time.Hour).Round(0))
	q.TryPut(2, soon)
	q.TryPut(3, soon)
	q.TryPut(1, atOnce)
	q.FlushAndClose()
	q.Close() // It does not undo the flush.
	for want := 1; want <= 6; want++ {
		v, ok := q.TryTake()
		require.True(t, ok)
		assert.Equal(t, want, v)
	}
	_, ok := q.TryTake()
	assert.False(t, ok)
}

func TestDelayQueueFlushEndsEveryWait(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		q, start := structures.NewDelayQueue[int](2), time.Now()
		require.True(t, q.TryPut(1, fromNow(time.Minute)) && q.TryPut(2, fromNow(time.Hour)))
		taker := startDelayedTake(t.Context(), q)
		putter := testkit.Start(func() error { return q.Put(t.Context(), 3, atOnce) })
		ready, drained := q.Ready(), q.Drained()

		q.FlushAndClose()
		assert.NoError(t, taker.Err())
		assert.Equal(t, structures.ErrClosed, putter.Err(), "the room that the taker made is not for it")
		assert.True(t, testkit.Fired(ready))
		assert.False(t, testkit.Fired(drained))
		assert.Equal(t, []int{2}, slices.Collect(q.All(t.Context())))
		assert.True(t, testkit.Fired(drained))
		assert.Zero(t, time.Since(start))
	})
}

func TestDelayQueueCloseWakesAllAtOnce(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		q := structures.NewDelayQueue[int](1)
		for range 100 {
			startDelayedTake(t.Context(), q)
		}
		q.Close()
		assert.EqualValues(t, 100, q.Snapshot().Stats.Wakeups)
	})
}

func TestDelayQueueWithAContextOfTheUsersOwn(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		q, ctx := structures.NewDelayQueue[int](1), newOwnContext()
		taker := startDelayedTake(ctx, q)
		close(ctx.done)
		q.TryPut(1, atOnce)
		assert.Equal(t, context.Canceled, taker.Err())
		assert.Equal(t, 1, q.Len())
	})
}

func TestDelayQueueInOneBubbleAfterAnother(t *testing.T) {
	q := structures.NewDelayQueue[int](2)
	q.TryPut(0, time.Date(9999, 1, 1, 0, 0, 0, 0, time.UTC))
	for _, delay := range []time.Duration{time.Hour, time.Second} {
		synctest.Test(t, func(t *testing.T) {
			start := time.Now()
			q.TryPut(1, start.Add(delay))
			assert.Equal(t, 1, must(q.Take(t.Context())))
			assert.Equal(t, delay, time.Since(start))
			startDelayedTake(t.Context(), q) // It gives up as the bubble ends.
		})
	}
	q.TryPut(1, fromNow(time.Millisecond))
	assert.Equal(t, 1, must(q.Take(t.Context())))
}

func TestDelayQueueLetsGoOfItems(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		q := structures.NewDelayQueue[*testkit.Payload](1)
		q.TryPut(nil, fromNow(1))
		payload, reachable := testkit.NewPayload()
		go func(p *testkit.Payload) { assert.NoError(t, q.Put(t.Context(), p, fromNow(2))) }(payload)
		must(q.Take(t.Context()))
		must(q.Take(t.Context()))
		synctest.Wait()
		assert.False(t, reachable())
		runtime.KeepAlive(q)
	})
}

func TestDelayQueueDoesNotAllocate(t *testing.T) {
	testkit.SkipIfChecking(t)
	if testkit.Race {
		t.Skip("sync.Pool drops items under the race detector")
	}
	q, ctx := structures.NewDelayQueue[int](1), context.Background()
	defer q.Close()
	go func() {
		for q.Put(ctx, 1, atOnce) == nil {
		}
	}()
	assert.Zero(t, testing.AllocsPerRun(1000, func() {
		for range 3 {
			must(q.Take(ctx))
		}
	}))
	assert.Greater(t, q.Snapshot().Stats.Waits, uint64(1000))
}

func TestDelayQueueSnapshot(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		q := structures.NewDelayQueue[int](1)
		startDelayedTake(t.Context(), q)
		assert.Equal(t, []string{"takes; nothing queued"}, waiterTexts(q.Snapshot()))
		q.TryPut(1, fromNow(time.Minute))
		testkit.Start(func() error { return q.Put(t.Context(), 2, atOnce) })
		time.Sleep(time.Second)
		assert.Equal(t, []string{"takes; 1 queued, the first due in 59s", "puts; 1 of 1 queued"}, waiterTexts(q.Snapshot()))
	})
}

func TestDelayQueueMisuse(t *testing.T) {
	var (
		zero delayQueue
		none context.Context
	)
	q := structures.NewDelayQueue[int](1)
	for want, calls := range map[string][]func(){
		"queue capacity is not positive": {func() { structures.NewDelayQueue[int](0) }, func() { q.Resize(0) }},
		"nil Context":                    {func() { _ = q.Put(none, 1, atOnce) }, func() { _, _ = q.Take(none) }},
		"zero DelayQueue; make one with its New function": {
			func() { _ = zero.Put(t.Context(), 1, atOnce) },
			func() { _, _ = zero.Take(t.Context()) },
			func() { zero.Resize(1) },
		},
	} {
		for _, call := range calls {
			assert.PanicsWithValue(t, "structures: "+want, call)
		}
	}
	assert.True(t, q.TryPut(1, atOnce))
}
