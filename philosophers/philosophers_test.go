package philosophers_test

import (
	"context"
	"runtime"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/autosynch/monitors/internal/test/contract"
	"github.com/autosynch/monitors/internal/test/testkit"
	"github.com/autosynch/monitors/philosophers"
)

// startMeal starts a meal that lasts for d.
func startMeal(ctx context.Context, table *philosophers.Table, seat int, d time.Duration) *testkit.Call {
	return testkit.Start(func() error { return table.Eat(ctx, seat, func() { time.Sleep(d) }) })
}

func TestCancelledCallHoldsNoFork(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		table := philosophers.NewTable(5)
		assert.Equal(t, context.Canceled, table.Eat(testkit.Cancelled(), 0, t.Fail))
		eater := startMeal(t.Context(), table, 0, time.Hour)
		ctx, cancel := context.WithCancel(t.Context())
		head, next := startMeal(ctx, table, 1, 0), startMeal(context.Background(), table, 2, 0)
		assert.True(t, next.Blocked(), "its fork is promised to an earlier call")
		cancel()
		assert.Equal(t, context.Canceled, head.Err())
		assert.False(t, next.Blocked())
		assert.NoError(t, eater.Err())
	})
}

func TestOnlyNeighboursWait(t *testing.T) {
	for _, seats := range []int{2, 3, 5} {
		for eater := range seats {
			for other := range seats {
				synctest.Test(t, func(t *testing.T) {
					table := philosophers.NewTable(seats)
					startMeal(t.Context(), table, eater, time.Second)
					call, distance := startMeal(t.Context(), table, other, 0), (other-eater+seats)%seats
					assert.Equal(t, distance <= 1 || distance == seats-1, call.Blocked(), "%d and %d of %d", eater, other, seats)
					time.Sleep(time.Second)
					assert.NoError(t, call.Err())
				})
			}
		}
	}
}

func TestNeighboursTakingTurnsStarveNobody(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		// The meals of seats 0 and 2 overlap, so the forks of seat 1 are never both idle.
		const meal = 10 * time.Second
		table := philosophers.NewTable(5)
		ctx, cancel := context.WithTimeout(t.Context(), 100*meal)
		var neighbours []*testkit.Call
		for _, seat := range []int{0, 2} {
			neighbours = append(neighbours, testkit.Start(func() (err error) {
				for err == nil {
					err = table.Eat(ctx, seat, func() { time.Sleep(meal) })
				}
				return err
			}))
			time.Sleep(meal / 3)
		}
		hungry := time.Now()
		assert.NoError(t, table.Eat(ctx, 1, func() { assert.Less(t, time.Since(hungry), meal) }))
		cancel()
		for _, call := range neighbours {
			assert.Equal(t, context.Canceled, call.Err())
		}
	})
}

func TestForksArePutDownAfterAPanic(t *testing.T) {
	for _, end := range []func(){func() { panic("choked") }, runtime.Goexit} {
		synctest.Test(t, func(t *testing.T) {
			table := philosophers.NewTable(5)
			testkit.Start(func() error {
				return table.Eat(t.Context(), 0, func() { time.Sleep(time.Second); end() })
			})
			left, right := startMeal(t.Context(), table, 4, 0), startMeal(t.Context(), table, 1, 0)
			assert.NoError(t, left.Err())
			assert.NoError(t, right.Err())
		})
	}
}

func TestMisuse(t *testing.T) {
	assert.PanicsWithValue(t, "philosophers: fewer than two seats", func() { philosophers.NewTable(1) })
	table := philosophers.NewTable(2)
	for _, seat := range []int{-1, 2} {
		assert.PanicsWithValue(t, "philosophers: no such seat", func() { _ = table.Eat(t.Context(), seat, t.Fail) })
	}
	assert.PanicsWithValue(t, "philosophers: Eat of a nil function", func() { _ = table.Eat(t.Context(), 0, nil) })
	assert.NoError(t, table.Eat(t.Context(), 0, func() {}))
}

func TestAMealCostsNothingForThoseWhoSitElsewhere(t *testing.T) {
	cost := func(pairs int) (evaluations uint64) {
		synctest.Test(t, func(t *testing.T) {
			table := philosophers.NewTable(4 * (pairs + 1))
			for pair := 1; pair <= pairs; pair++ {
				startMeal(t.Context(), table, 4*pair, time.Hour)
				startMeal(t.Context(), table, 4*pair+1, 0)
			}
			before := table.Snapshot().Stats
			require.Equal(t, pairs, before.Waiting)
			startMeal(t.Context(), table, 0, time.Second)
			require.NoError(t, startMeal(t.Context(), table, 1, 0).Err())
			after := table.Snapshot().Stats
			assert.Equal(t, before.Wakeups+1, after.Wakeups)
			evaluations = after.Evaluations - before.Evaluations
			time.Sleep(time.Hour)
		})
		return evaluations
	}
	assert.LessOrEqual(t, cost(512), cost(16))
}

func TestOneMealWakesBothNeighboursItself(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		table := philosophers.NewTable(5)
		require.NoError(t, table.Eat(t.Context(), 1, func() {
			startMeal(t.Context(), table, 0, time.Second)
			startMeal(t.Context(), table, 2, time.Second)
		}))
		stats := table.Snapshot().Stats
		assert.Zero(t, stats.Waiting)
		assert.EqualValues(t, 2, stats.Wakeups)
		time.Sleep(time.Second)
	})
}

func TestSnapshotNamesTheSeatInTheWay(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		table := philosophers.NewTable(5)
		require.NoError(t, table.Eat(t.Context(), 0, func() {
			startMeal(t.Context(), table, 1, 0)
			startMeal(t.Context(), table, 2, 0)
			waiters := table.Snapshot().Waiters
			require.Len(t, waiters, 2)
			assert.Equal(t, "seat 1, behind seat 0, which is eating", waiters[0].Predicate)
			assert.Equal(t, "seat 2, behind seat 1, which is waiting", waiters[1].Predicate)
		}))
	})
}

func TestWaitingDoesNotAllocate(t *testing.T) {
	testkit.SkipIfChecking(t)
	synctest.Test(t, func(t *testing.T) {
		const seats = 16
		table, stop := philosophers.NewTable(seats), time.Now().Add(time.Hour)
		testkit.RunActors(seats+1, 0, func(a *testkit.Actor) {
			if a.ID == seats {
				assert.Zero(t, testing.AllocsPerRun(100, func() { time.Sleep(10 * time.Second) }))
				return
			}
			for time.Now().Before(stop) {
				_ = table.Eat(context.Background(), a.ID, func() { time.Sleep(time.Second) })
			}
		})
		assert.Greater(t, table.Snapshot().Stats.Waits, uint64(1000))
	})
}

func TestStress(t *testing.T) {
	for _, seats := range []int{2, 5, 12} {
		synctest.Test(t, func(t *testing.T) {
			table := philosophers.NewTable(seats)
			holder := make([]int, seats) // each guarded by its fork alone
			testkit.RunActors(2*seats, 1, func(a *testkit.Actor) {
				left, right := a.ID%seats, (a.ID+1)%seats
				const meals = 40
				eaten := 0
				for range meals {
					assert.NoError(t, a.Persist(func(ctx context.Context) error {
						return table.Eat(ctx, left, func() {
							holder[left], holder[right] = a.ID, a.ID
							a.Pause()
							assert.Equal(t, [2]int{a.ID, a.ID}, [2]int{holder[left], holder[right]})
							eaten++
						})
					}))
				}
				assert.Equal(t, meals, eaten)
			})
			assert.NotZero(t, table.Snapshot().Stats.Cancellations)
		})
	}
}

func TestWakeUpPassesOnFromACancelledCall(t *testing.T) {
	table := philosophers.NewTable(2)
	for range 50 { // The table also moves from bubble to bubble.
		synctest.Test(t, func(t *testing.T) {
			ctx, cancel := context.WithCancel(t.Context())
			ate := false
			var head, next *testkit.Call
			require.NoError(t, table.Eat(t.Context(), 0, func() {
				head = testkit.Start(func() error { return table.Eat(ctx, 1, func() { ate = true }) })
				next = startMeal(context.Background(), table, 1, 0)
			}))
			cancel()
			assert.NoError(t, next.Err())
			assert.Equal(t, head.Err() == nil, ate)
		})
	}
	assert.NoError(t, table.Eat(t.Context(), 0, func() {
		ctx, cancel := context.WithTimeout(t.Context(), time.Millisecond)
		defer cancel()
		assert.Equal(t, context.DeadlineExceeded, table.Eat(ctx, 1, t.Fail), "outside a bubble")
	}))
}

func TestTimeoutsLeaveNothing(t *testing.T) {
	table := philosophers.NewTable(2)
	wait := func(ctx context.Context, _ int) error { return table.Eat(ctx, 1, t.Fail) }
	assert.NoError(t, table.Eat(t.Context(), 0, func() {
		contract.TimeoutsLeaveNothing(t, contract.Gate{Wait: wait, Snapshot: table.Snapshot}, 20_000)
	}))
}

func TestCopiesOfAnUnusedTableAreIndependent(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		original := philosophers.NewTable(2)
		first, second := testkit.Copy(original), testkit.Copy(original)
		for _, table := range []*philosophers.Table{first, second, original} {
			testkit.Start(func() error { return table.Eat(t.Context(), 0, func() { <-t.Context().Done() }) })
			assert.Empty(t, table.Snapshot().Waiters)
		}
	})
}
