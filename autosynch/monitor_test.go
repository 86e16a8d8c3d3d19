package autosynch_test

import (
	"context"
	"reflect"
	"runtime"
	"sync"
	"testing"
	"testing/synctest"
	"time"
	"weak"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/internal/test/testkit"
)

// blockingForms are the ways to wait. Each returns outside the monitor.
var blockingForms = map[string]func(context.Context, *monitor, predicate) error{
	"When": func(ctx context.Context, m *monitor, p predicate) error { return m.When(ctx, p, nothing) },
	"EnterWhen": func(ctx context.Context, m *monitor, p predicate) error {
		_, err := m.EnterWhen(ctx, p)
		if err != nil {
			return err
		}
		m.Exit()
		return nil
	},
	"WaitUntil": func(ctx context.Context, m *monitor, p predicate) error {
		m.Enter()
		defer m.Exit()
		return m.WaitUntil(ctx, p)
	},
	"Serve": func(ctx context.Context, m *monitor, p predicate) error { return m.Serve(ctx, p, nothing) },
	"ExitWhen": func(ctx context.Context, m *monitor, p predicate) error {
		m.Enter()
		return m.ExitWhen(ctx, p, new(request))
	},
	"Observe": func(ctx context.Context, m *monitor, p predicate) error { return m.Observe(ctx, p) },
}

func TestCopiesBeforeFirstUseAreIndependent(t *testing.T) {
	for _, original := range []*autosynch.Monitor[int]{autosynch.New(5), autosynch.New(5, autosynch.WithName("five"))} {
		copied := new(autosynch.Monitor[int])
		reflect.ValueOf(copied).Elem().Set(reflect.ValueOf(original).Elem()) // go vet reports an assignment.
		original.Do(func(n *int) { *n++ })
		copied.Do(func(n *int) { assert.Equal(t, 5, *n) })
		assert.Equal(t, original.Snapshot().Name, copied.Snapshot().Name)
	}
}

func TestInitialStateIsNotKept(t *testing.T) {
	initial := new([64]int)
	kept := weak.Make(initial)
	m := autosynch.New(initial)
	m.Do(func(p **[64]int) { *p = nil })
	runtime.GC()
	assert.Nil(t, kept.Value())
	runtime.KeepAlive(m)
}

func TestEveryFormOfWaiting(t *testing.T) {
	for form, wait := range blockingForms {
		t.Run(form, func(t *testing.T) {
			inBothModes(t, func(t *testing.T, m *monitor) {
				start := func(ctx context.Context, p predicate) *testkit.Call {
					return testkit.Start(func() error { return wait(ctx, m, p) })
				}
				require.NoError(t, wait(background, m, turn.Is(0)))
				require.ErrorIs(t, wait(testkit.Cancelled(), m, turn.Is(0)), context.Canceled, "a done context wins")

				plain, cancellable := start(background, items.AtLeast(2)), start(t.Context(), items.AtLeast(2))
				m.Do(addItems(1))
				require.True(t, plain.Blocked() && cancellable.Blocked())
				m.Do(addItems(1))
				require.NoError(t, plain.Err())
				require.NoError(t, cancellable.Err())

				ctx, cancel := context.WithTimeout(background, time.Hour)
				defer cancel()
				began := time.Now()
				require.ErrorIs(t, wait(ctx, m, closed), context.DeadlineExceeded)
				require.Equal(t, time.Hour, time.Since(began))

				ctx, cancel = context.WithCancel(background)
				cancelledFirst, next := start(ctx, closed), start(background, closed)
				m.Do(func(w *world) { cancel(); w.closed = true })
				require.ErrorIs(t, cancelledFirst.Err(), context.Canceled)
				require.NoError(t, next.Err(), "the wake-up passes on")

				stats := m.Stats()
				assert.EqualValues(t, 5, stats.Waits)
				assert.EqualValues(t, 2, stats.Cancellations)
			})
		})
	}
}

func TestTryWhen(t *testing.T) {
	m := autosynch.New(world{items: 1})
	assert.True(t, m.TryWhen(items.Above(0), addItems(-1)))
	assert.False(t, m.TryWhen(items.Above(0), addItems(-1)))
	m.Do(func(w *world) { assert.Zero(t, w.items) })
}

func TestWaitUntilPublishesAndReturnsInside(t *testing.T) {
	inBothModes(t, func(t *testing.T, m *monitor) {
		other := startWhen(background, m, turn.Is(1), setTurn(2))
		observer := startObserve(background, m, turn.Is(1))
		m.Do(func(w *world) {
			w.turn = 1
			require.NoError(t, m.WaitUntil(background, turn.Is(2)))
			assert.Equal(t, 2, w.turn)
		})
		require.NoError(t, other.Err())
		require.NoError(t, observer.Err())
	})
}

func TestLeavingAbruptlyStillRelays(t *testing.T) {
	for how, leave := range map[string]func(){"panic": func() { panic("body") }, "Goexit": runtime.Goexit} {
		t.Run(how, func(t *testing.T) {
			inBothModes(t, func(t *testing.T, m *monitor) {
				body := func(w *world) { w.turn++; leave() }
				for i, call := range []func() error{
					func() error { m.Do(body); return nil },
					func() error { return m.When(background, items.AtMost(0), body) },
					func() error { m.TryWhen(items.AtMost(0), body); return nil },
				} {
					waiter := startWhen(background, m, turn.Is(i+1), nothing)
					assert.Equal(t, how == "panic", testkit.Start(call).Panicked() != nil)
					require.NoError(t, waiter.Err())
				}
			})
		})
	}
}

func TestOldestWinsWhateverItsTag(t *testing.T) {
	predicates := []predicate{
		closed, items.AtLeast(9), turn.Is(1), window.At(3).Above(0), items.AtLeast(1),
		turn.Is(0).Not(), nameIs.Is("x"), level.Below(0), closed.And(turn.Is(1)), name.Above("a"),
	}
	for first := range predicates {
		synctest.Test(t, func(t *testing.T) {
			var m monitor
			var got, want []int
			for k := range predicates {
				i := (first + k) % len(predicates)
				want = append(want, i)
				startWhen(background, &m, predicates[i], func(*world) { got = append(got, i) })
			}
			m.Do(func(w *world) {
				w.turn, w.items, w.level, w.name, w.closed = 1, 9, -1, "x", true
				w.windows.Set(3, 1)
			})
			synctest.Wait()
			assert.Equal(t, want, got)
		})
	}
}

// A goroutine that keeps taking the item back must not starve the waiter, which
// must also stay ahead of a younger one.
func TestLossesAreBounded(t *testing.T) {
	inBothModes(t, func(t *testing.T, m *monitor) {
		for _, ctx := range []context.Context{background, t.Context()} {
			before := m.Stats().FutileWakeups
			old := startWhen(ctx, m, items.Above(0), addItems(-1))
			young := startWhen(ctx, m, items.Above(0), addItems(-1))
			for losses := 0; old.Blocked(); losses++ {
				require.LessOrEqual(t, losses, 4)
				m.Do(addItems(1))
				m.TryWhen(items.Above(0), addItems(-1))
			}
			assert.LessOrEqual(t, m.Stats().FutileWakeups-before, uint64(4))
			require.True(t, young.Blocked())
			m.Do(addItems(1))
			require.NoError(t, young.Err())
		}
	})
}

func TestOneBubbleAfterAnother(t *testing.T) {
	var m monitor
	exercise := func(t *testing.T) {
		var wg sync.WaitGroup
		m.Do(setTurn(0))
		for _, wait := range blockingForms {
			for _, ctx := range []context.Context{background, t.Context()} {
				wg.Go(func() { assert.NoError(t, wait(ctx, &m, turn.Is(1))) })
			}
		}
		notified := m.Notify(t.Context(), turn.Is(1))
		for m.Stats().Waiting <= 2*len(blockingForms) {
			runtime.Gosched()
		}
		m.Do(setTurn(1))
		<-notified
		wg.Wait()
	}
	synctest.Test(t, exercise)
	synctest.Test(t, exercise)
	exercise(t)
}

// The race detector checks that waking, also by hand-off, orders memory.
func TestContention(t *testing.T) {
	const pairs, rounds = 16, 500
	var m monitor
	var wg sync.WaitGroup
	moved := 0
	for i := range pairs {
		ctx := []context.Context{background, t.Context()}[i%2]
		move := func(p predicate, n int) func() {
			return func() {
				for range rounds {
					assert.NoError(t, m.When(ctx, p, func(w *world) { w.items += n; moved++ }))
				}
			}
		}
		wg.Go(move(items.Below(2), 1))
		wg.Go(move(items.Above(0), -1))
	}
	wg.Wait()
	assert.Equal(t, 2*pairs*rounds, moved)
	require.NoError(t, m.Audit())
}

//autosynchvet:ignore Each case is a mistake.
func TestMisuse(t *testing.T) {
	var (
		m      monitor
		zero   predicate
		noCtx  context.Context
		isZero = "zero Predicate"
	)
	for _, c := range []struct {
		want string
		call func()
	}{
		{"Do of a nil function", func() { m.Do(nil) }},
		{"When of a nil function", func() { _ = m.When(background, closed, nil) }},
		{"TryWhen of a nil function", func() { m.TryWhen(closed, nil) }},
		{"Exit outside the monitor", m.Exit},
		{"WaitUntil outside the monitor", func() { _ = m.WaitUntil(background, closed) }},
		{"nil Context", func() { _ = m.When(noCtx, closed, nothing) }},
		{isZero, func() { _ = m.When(background, zero, nothing) }},
		{isZero, func() { _, _ = m.EnterWhen(background, zero) }},
		{isZero, func() { m.Do(func(*world) { _ = m.WaitUntil(background, zero) }) }},
		{isZero, func() { m.TryWhen(zero, nothing) }},
		{isZero, func() { _ = m.Observe(background, zero) }},
		{isZero, func() { m.Notify(background, zero) }},
		{isZero, func() { zero.And(closed) }},
		{isZero, func() { closed.Or(zero) }},
		{isZero, func() { zero.Not() }},
		{isZero, func() { zero.Named("x") }},
		{"Eq of a nil function", func() { autosynch.Eq[int, world](nil) }},
		{"Threshold of a nil function", func() { autosynch.Threshold[int, world](nil) }},
		{"Func of a nil function", func() { autosynch.Func[world](nil) }},
		{"table expression of a nil function", func() { autosynch.EqTable[int, int, world](nil) }},
		{"zero expression; make one with Eq or Threshold", func() { new(autosynch.EqExpr[world, int]).Is(1) }},
		{"zero expression; make one with Eq or Threshold", func() { new(autosynch.ThresholdExpr[world, int]).Above(1) }},
		{"zero table expression; make one with EqTable, ThresholdTable or SinceTable", func() { new(autosynch.EqTableExpr[world, int, int]).At(1) }},
		{"Named on a predicate that is not a plain Func; name its expressions", func() { turn.Is(1).Named("x") }},
		{"Named on a predicate that is not a plain Func; name its expressions", func() { closed.Not().Named("x") }},
		{"zero Option", func() { autosynch.New(0, autosynch.Option{}) }},
		{"WithInvariant of a nil function", func() { autosynch.WithInvariant[int](nil) }},
		{"invariant on string for a monitor of int", func() {
			autosynch.New(0, autosynch.WithInvariant(func(*string) error { return nil }))
		}},
	} {
		assert.PanicsWithValue(t, "autosynch: "+c.want, c.call)
		assert.True(t, m.TryWhen(turn.Is(0), nothing), "usable after %s", c.want)
	}
}
