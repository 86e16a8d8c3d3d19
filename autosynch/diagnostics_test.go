package autosynch_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/internal/test/testkit"
)

// nextLine returns the file and line after the caller's.
func nextLine() string {
	_, file, line, _ := runtime.Caller(1)
	return fmt.Sprintf("%s:%d", file, line+1)
}

func describe[S any](t *testing.T, initial S, p autosynch.Predicate[S]) autosynch.WaiterInfo {
	t.Helper()
	m := autosynch.New(initial)
	m.Notify(background, p)
	waiters := m.Snapshot().Waiters
	require.Len(t, waiters, 1)
	return waiters[0]
}

func TestPredicatesReadAsGo(t *testing.T) {
	for want, p := range map[string]predicate{
		`items >= 48 || closed`:                 items.AtLeast(48).Or(closed),
		`items > 0 && items <= -1 && items < 2`: items.Above(0).And(items.AtMost(-1)).And(items.Below(2)),
		`turn != 0 && !closed`:                  turn.Is(0).Or(closed).Not(),
		`(turn == 1 || closed) && name > "a\n"`: turn.Is(1).Or(closed).And(name.Above("a\n")),
		`turn == 1 && closed || name == "x"`:    turn.Is(1).And(closed).Or(nameIs.Is("x")),
		`!(turn == 0 && !closed) && !closed`:    turn.Is(0).And(closed.Not()).Or(closed).Not(),
		`!(level >= -1.5) || level == 2.25`:     level.AtLeast(-1.5).Not().Or(levelIs.Is(2.25)),
		`level < NaN`:                           level.Below(math.NaN()),
		`window[7] > 0 || window[8] == 1`:       window.At(7).Above(0).Or(windowIs.At(8).Is(1)),
	} {
		assert.Equal(t, want, describe(t, world{}, p).Predicate)
	}
}

func TestValuesOfExpressions(t *testing.T) {
	info := describe(t, world{items: 12}, closed.And(share.Above(0)).Or(items.Above(12)).Or(items.Below(0)).Or(nameIs.Is("x")))
	assert.Equal(t, []string{
		"closed = false", "share = <panic: runtime error: integer divide by zero>", "items = 12", `name = ""`,
	}, info.Values)

	site := nextLine()
	unnamed := autosynch.Eq(func(d *time.Duration) time.Duration { return *d })
	info = describe(t, time.Second, unnamed.Is(-time.Minute))
	assert.Equal(t, "func@"+site[strings.LastIndex(site, "/")+1:]+" == -1m0s", info.Predicate)

	assert.Contains(t, describe(t, 0, orderings([]int8{-3})[0].predicate).Predicate, "== -3")
	assert.Contains(t, describe(t, 0, orderings([]uint16{9})[0].predicate).Predicate, "== 9")
	assert.Contains(t, describe(t, 0, orderings([]float32{-0.5})[0].predicate).Predicate, "== -0.5")
	assert.Contains(t, describe(t, nil, equalities([]*world{{}})[0].predicate).Predicate, "== (*autosynch_test.world)(0x")
}

func TestSnapshot(t *testing.T) {
	testkit.SkipIfChecking(t)
	synctest.Test(t, func(t *testing.T) {
		m := autosynch.New(world{items: 12}, autosynch.WithName("stock"))
		startWhen(t.Context(), m, items.AtLeast(48).Or(closed), nothing)
		time.Sleep(time.Minute)
		autosynch.RecordCallSites(true)
		site := nextLine()
		m.Notify(t.Context(), turn.Is(1))
		autosynch.RecordCallSites(false)
		time.Sleep(time.Second)

		snapshot := m.Snapshot()
		assert.Equal(t, "stock: 2 waiting\n"+
			"  waits items >= 48 || closed (items = 12, closed = false) for 1m1s\n"+
			"  observes turn == 1 (turn = 0) for 1s at "+site, snapshot.String())
		assert.Equal(t, m.Stats(), snapshot.Stats)
	})
}

func TestClockStartsWithFirstSnapshot(t *testing.T) {
	testkit.SkipIfChecking(t)
	synctest.Test(t, func(t *testing.T) {
		var m monitor
		startWhen(t.Context(), &m, closed, nothing)
		time.Sleep(time.Hour)
		m.Snapshot()
		time.Sleep(time.Second)
		startWhen(t.Context(), &m, closed, nothing)
		time.Sleep(time.Second)
		assert.Equal(t, "2 waiting\n"+
			"  waits closed (closed = false) for over 2s\n"+
			"  waits closed (closed = false) for 1s", m.Snapshot().String())
	})
}

var errOverdrawn = errors.New("overdrawn")

func notOverdrawn(w *world) error {
	if w.items < 0 {
		return errOverdrawn
	}
	return nil
}

func TestInvariant(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		options := []autosynch.Option{autosynch.WithName("account"), autosynch.WithInvariant(notOverdrawn)}
		const want = `autosynch: invariant of monitor "account" broken: overdrawn`
		assert.PanicsWithError(t, want, func() { autosynch.New(world{items: -1}, options...) })

		m := autosynch.New(world{}, options...)
		m.Do(func(w *world) { w.items--; w.items++ })

		repair := startWhen(background, m, items.Below(0), addItems(1))
		broke := testkit.Start(func() error { m.Do(addItems(-1)); return nil })
		require.ErrorIs(t, broke.Panicked().(error), errOverdrawn)
		require.NoError(t, repair.Err(), "the monitor was left, with a relay")

		m.Do(func(w *world) {
			w.items--
			assert.PanicsWithError(t, want, func() { _ = m.WaitUntil(background, closed) })
			w.items++
		})
	})
}

//autosynchvet:ignore Re-enters on purpose.
func TestChecksReportReentry(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		m := autosynch.New(world{}, autosynch.WithChecks())
		reenter := func() (report string) {
			defer func() { report = recover().(string) }()
			m.Stats()
			return ""
		}
		outer := nextLine()
		m.Do(func(*world) {
			assert.Regexp(t, `^autosynch: monitor entered at .*diagnostics_test.go:\d+ by the goroutine that is inside it since `, reenter())
			assert.True(t, strings.HasSuffix(reenter(), outer))
		})

		afterWait := startWhen(background, m, closed, func(*world) { assert.NotEmpty(t, reenter()) })
		m.Do(closeWorld)
		require.NoError(t, afterWait.Err())
	})
}

//autosynchvet:ignore The predicate reads an atomic on purpose.
func TestChecksReportOutsideState(t *testing.T) {
	var outside atomic.Bool
	impure := autosynch.Func(func(*world) bool { return outside.Load() }).Named("outside")
	for _, wait := range blockingForms {
		synctest.Test(t, func(t *testing.T) {
			outside.Store(false)
			m := autosynch.New(world{}, autosynch.WithChecks())
			waiter := testkit.Start(func() error { return wait(background, m, impure) })
			m.Do(nothing)
			outside.Store(true)
			report := testkit.Start(func() error { m.Do(nothing); return nil }).Panicked()
			assert.Regexp(t, `asleep at .*_test.go:\d+ although outside holds`, report)
			require.NoError(t, waiter.Err())
		})
	}
}

func TestCallSiteOfAGoStatement(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		m := autosynch.New(world{}, autosynch.WithChecks())
		go m.Observe(t.Context(), closed) //nolint:errcheck // A closure would be a call site.
		synctest.Wait()
		assert.Equal(t, "a go statement", m.Snapshot().Waiters[0].CallSite)
	})
}

// A gated source answers when it is let.
type gated struct {
	calls  atomic.Int32
	answer chan func()
}

func (g *gated) Snapshot() autosynch.Snapshot {
	n := g.calls.Add(1)
	(<-g.answer)()
	return autosynch.Snapshot{Name: fmt.Sprint("call ", n)}
}

func TestSnapshotContext(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		g := &gated{answer: make(chan func(), 2)}
		for range 10 {
			ctx, cancel := context.WithTimeout(background, time.Second)
			s, err := autosynch.SnapshotContext(ctx, g)
			cancel()
			require.ErrorIs(t, err, context.DeadlineExceeded)
			require.Equal(t, "held; its waiters are unknown", s.String())
		}
		assert.EqualValues(t, 1, g.calls.Load(), "one goroutine stays for all who gave up")

		g.answer <- func() {}
		g.answer <- func() {}
		s, err := autosynch.SnapshotContext(background, g)
		require.NoError(t, err)
		assert.Equal(t, "call 2", s.Name, "the answer is no older than the call")

		g.answer <- func() { panic("snapshot") }
		assert.PanicsWithValue(t, "snapshot", func() { _, _ = autosynch.SnapshotContext(background, g) })
		_, err = autosynch.SnapshotContext(testkit.Cancelled(), g)
		require.ErrorIs(t, err, context.Canceled)
		assert.PanicsWithValue(t, "autosynch: SnapshotContext of a nil pointer", func() { _, _ = autosynch.SnapshotContext(background, (*monitor)(nil)) })
	})
}
