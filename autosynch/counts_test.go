package autosynch_test

import (
	"context"
	"math"
	"sync/atomic"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/internal/test/testkit"
)

var many = testkit.Size(2000, 10_000)

func TestExitCostDoesNotGrowWithWaiters(t *testing.T) {
	if testing.Short() {
		t.Skip("it parks thousands of goroutines")
	}
	testkit.SkipIfChecking(t)
	for kind, c := range map[string]struct {
		waitFor    func(i int) predicate
		satisfyOne func(*world)
	}{
		"Is":      {func(i int) predicate { return turn.Is(i + 1) }, setTurn(many / 2)},
		"AtLeast": {func(i int) predicate { return items.AtLeast(i + 1) }, addItems(1)},
		"Above":   {func(i int) predicate { return items.Above(i) }, addItems(1)},
		"AtMost":  {func(i int) predicate { return items.AtMost(-i - 1) }, addItems(-1)},
		"Below":   {func(i int) predicate { return items.Below(-i) }, addItems(-1)},
		"string":  {func(i int) predicate { return nameIs.Is(string(rune(i + 1))) }, func(w *world) { w.name = "a" }},
		"entry":   {func(i int) predicate { return windowIs.At(i).Is(1) }, setWindow(7, 1)},
	} {
		t.Run(kind, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				var m monitor
				crowd(t, &m, many, func(i int) predicate { return c.waitFor(i).Or(closed) }, nothing)

				evaluations, wakeups := cost(&m, nothing)
				assert.Equal(t, 2, evaluations, "each expression once")
				assert.Zero(t, wakeups)

				evaluations, wakeups = cost(&m, c.satisfyOne)
				assert.LessOrEqual(t, evaluations, 6, "two exits, and the waiter's own check")
				assert.Equal(t, 1, wakeups)

				_, _, _, height := m.Footprint()
				assert.LessOrEqual(t, float64(height), 1.45*math.Log2(float64(many+2)), "the bound on an AVL tree")
				require.NoError(t, m.Audit())

				evaluations, wakeups = cost(&m, closeWorld)
				assert.LessOrEqual(t, evaluations, 4*many+many/2, "some also look at their successors")
				assert.Equal(t, many-1, wakeups)
				assert.Zero(t, m.Stats().FutileWakeups)
			})
		})
	}
}

// Stats must agree with the calls that an expression sees.
func TestEvaluationsAreCounted(t *testing.T) {
	testkit.SkipIfChecking(t)
	inBothModes(t, func(t *testing.T, m *monitor) {
		var calls atomic.Uint64
		counted := autosynch.Threshold(func(w *world) int { calls.Add(1); return w.items }) //autosynchvet:ignore One for each run.
		crowd(t, m, 3, func(i int) predicate { return counted.Above(i).And(counted.Below(9)) }, nothing)
		evaluations, _ := cost(m, addItems(5))
		assert.Positive(t, evaluations)
		assert.Equal(t, calls.Load(), m.Stats().Evaluations)
	})
}

func TestNoThunderingHerd(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var m monitor
		crowd(t, &m, 64, func(int) predicate { return items.Above(0) }, addItems(-1))
		_, wakeups := cost(&m, addItems(1))
		assert.Equal(t, 1, wakeups)
		assert.Equal(t, 63, m.Stats().Waiting)
	})
}

// A chain of waiters is spread only after a look at the next of them, and that look is counted.
func TestOnlyACrowdIsSpread(t *testing.T) {
	testkit.SkipIfChecking(t)
	synctest.Test(t, func(t *testing.T) {
		for n, looks := range map[int]int{8: 0, 39: 0, 40: 2, 200: 7} {
			var m monitor
			crowd(t, &m, n, func(int) predicate { return items.Above(0) }, nothing)
			evaluations, _ := cost(&m, addItems(1))
			assert.Equal(t, 2*n+looks, evaluations, "a burst of %d: each is evaluated by its waker, and by itself", n)
		}
	})
}

func TestSamePredicateIsEvaluatedOnce(t *testing.T) {
	testkit.SkipIfChecking(t)
	synctest.Test(t, func(t *testing.T) {
		var m monitor
		crowd(t, &m, many, func(int) predicate { return turn.Is(1).And(items.Above(0)).And(closed) }, nothing)
		_, _, clauses, _ := m.Footprint()
		assert.Equal(t, 1, clauses)
		for i := range 6 { // The comparisons take turns to be false.
			evaluations, wakeups := cost(&m, func(w *world) { w.turn, w.items, w.closed = min(i%3, 1), (i+1)%3, i%3 != 1 })
			assert.LessOrEqual(t, evaluations, 8)
			assert.Zero(t, wakeups)
		}
	})
}

func TestFuncsDoNotOutstayTheirTag(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var m monitor
		crowd(t, &m, 200, func(i int) predicate {
			return turn.Is(i + 1).And(autosynch.Func(func(w *world) bool { return w.items == i+1 })) //autosynchvet:ignore Made afresh on purpose.
		}, nothing)
		for i := range 200 {
			evaluations, _ := cost(&m, setTurn(i+1))
			assert.LessOrEqual(t, evaluations, 8)
		}
	})
}

func TestLargeNormalForm(t *testing.T) {
	wide, deep, product := turn.Is(1), turn.Is(1).Not(), items.AtLeast(0)
	for i := 2; i <= 200; i++ {
		wide, deep = wide.Or(turn.Is(i)), deep.And(turn.Is(i).Not())
		product = product.And(turn.Is(3).Or(items.AtLeast(i))) // 2^199 conjunctions
	}
	for _, p := range []predicate{wide, deep.Not(), product, product.Not().Not()} {
		inBothModes(t, func(t *testing.T, m *monitor) {
			waiter := startWhen(background, m, p, nothing)
			m.Do(func(w *world) { w.turn, w.items = 201, 199 })
			require.True(t, waiter.Blocked())
			buckets, _, _, _ := m.Footprint()
			assert.LessOrEqual(t, buckets, 64)
			m.Do(setTurn(3))
			require.NoError(t, waiter.Err())
		})
	}
}

func TestNoAllocationStraightThrough(t *testing.T) {
	testkit.SkipIfChecking(t)
	synctest.Test(t, func(t *testing.T) {
		var m monitor
		n := 0
		calls := func() {
			n++
			m.Do(func(w *world) { w.items = n })
			_ = m.When(background, items.AtLeast(n), func(w *world) { w.turn = n })
			_ = m.When(t.Context(), closed.Or(items.AtLeast(n)), nothing)
			_ = m.When(background, turn.Is(n).And(level.Above(0.5).Not()), nothing)
			_ = m.Observe(background, closed.Or(levelIs.Is(1)).Not())
			m.TryWhen(turn.Is(-1), nothing)
			m.Notify(background, turn.Is(n))
		}
		assert.Zero(t, testing.AllocsPerRun(100, calls))
		crowd(t, &m, 30, func(i int) predicate {
			return []predicate{name.Above("z"), nameIs.Is("z"), window.At(i).Above(0)}[i%3]
		}, nothing)
		assert.Zero(t, testing.AllocsPerRun(100, calls), "with waiters on boxed keys")
	})
}

func TestAllocationsOfAPark(t *testing.T) {
	testkit.SkipIfChecking(t)
	entry := window.At(1)
	for shape, waitFor := range map[string]func(n int) predicate{
		"Eq":    func(n int) predicate { return turn.Is(n) },
		"Or":    func(n int) predicate { return items.AtLeast(n).Or(closed) },
		"And":   func(n int) predicate { return items.AtLeast(n).And(turn.Is(n)) },
		"entry": func(n int) predicate { return entry.AtLeast(n).Or(closed) },
	} {
		t.Run(shape, func(t *testing.T) {
			inBothModes(t, func(t *testing.T, m *monitor) {
				assert.Zero(t, allocationsOfAPark(background, m, waitFor))
				assert.LessOrEqual(t, allocationsOfAPark(t.Context(), m, waitFor), 1.0)
			})
		})
	}
}

func TestNotifyAllocatesOneChannel(t *testing.T) {
	testkit.SkipIfChecking(t)
	var m monitor
	ctx, first, second := t.Context(), setTurn(1), setTurn(0)
	allocations := func(ctx context.Context) float64 {
		return testing.AllocsPerRun(200, func() {
			m.Notify(ctx, turn.Is(1))
			m.Do(first)
			m.Do(second)
		})
	}
	afterFunc := testing.AllocsPerRun(200, func() { context.AfterFunc(ctx, func() { m.Do(first) })() })
	assert.InDelta(t, 1, allocations(background), 0)
	assert.InDelta(t, 1+afterFunc, allocations(ctx), 0)
}

// allocationsOfAPark measures a wait on a new key, once there are spare records.
func allocationsOfAPark(ctx context.Context, m *monitor, waitFor func(n int) predicate) float64 {
	const warmUp, runs = 2 * autosynch.MaxSpares, 200
	set := func(n int) {
		m.Do(func(w *world) { w.turn, w.items = n, n; w.windows.Set(1, n) })
	}
	set(0)
	go func() {
		for n := range warmUp + runs + 1 {
			_ = m.When(ctx, waitFor(n+1), nothing)
		}
	}()
	n := 0
	step := func() {
		synctest.Wait()
		n++
		set(n)
		synctest.Wait()
	}
	for range warmUp {
		step()
	}
	return testing.AllocsPerRun(runs, step)
}
