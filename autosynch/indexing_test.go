package autosynch_test

import (
	"runtime"
	"sync"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/internal/test/testkit"
)

// What is tested here once differed between scanned and indexed waiters.

func TestTableMovesToAnotherMonitor(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		for range 50 {
			var from, to monitor
			from.Do(setWindow(0, 0))
			crowd(t, &from, autosynch.DefaultScanLimit+1, func(i int) predicate { return window.At(i).Above(0) }, nothing)
			var writer sync.WaitGroup
			from.Do(func(a *world) {
				to.Do(func(b *world) { b.windows, a.windows = a.windows, autosynch.Table[int, int]{} })
				writer.Go(func() {
					for i := range 100 {
						to.Do(setWindow(i%5, 1))
					}
				})
			})
			writer.Wait()
			_, wakeups := cost(&from, setWindow(2, 1))
			require.Equal(t, 1, wakeups)
			require.NoError(t, from.Audit())
		}
	})
}

func TestWaitingLeavesATableAlone(t *testing.T) {
	inBothModes(t, func(t *testing.T, m *monitor) {
		waiter := startWhen(background, m, window.At(1).Above(0), nothing)
		m.Do(func(w *world) { assert.Zero(t, w.windows) })
		m.Do(setWindow(1, 1))
		require.NoError(t, waiter.Err())
	})
}

func TestEntryThatIsNoTagIsReadAfresh(t *testing.T) {
	inBothModes(t, func(t *testing.T, m *monitor) {
		both := m.Notify(background, window.At(1).Above(0).And(window.At(2).Above(0)))
		for i := range 4 {
			m.Do(func(w *world) {
				w.windows.Set(1, i%2)
				w.windows.Set(2, 1-i%2)
			})
			require.False(t, testkit.Fired(both))
		}
		m.Do(setWindow(2, 1))
		assert.True(t, testkit.Fired(both))
	})
}

func TestPanicBehindAFalseGuardIsMetOnce(t *testing.T) {
	testkit.SkipIfChecking(t)
	for _, guarded := range []predicate{share.AtLeast(9), shareTable.At(1).Is(1)} {
		synctest.Test(t, func(t *testing.T) {
			var m monitor
			m.Do(setTurn(1))
			p := func(int) predicate { return turn.Is(0).Not().And(guarded) }
			crowd(t, &m, 100, p, nothing)
			for i := range 100 {
				m.Notify(t.Context(), p(i))
			}
			m.Do(setTurn(0))
			evaluations, wakeups := cost(&m, nothing)
			assert.Equal(t, []int{2, 0}, []int{evaluations, wakeups})
		})
	}
}

func TestExpressionThatAlwaysCallsGoexitStrandsNobody(t *testing.T) {
	exits := autosynch.Threshold(func(w *world) int { //autosynchvet:ignore One for this test.
		if w.closed {
			runtime.Goexit()
		}
		return 0
	})
	inBothModes(t, func(t *testing.T, m *monitor) {
		owner, next := startServe(background, m, exits.Above(0), nothing), startServe(background, m, closed, nothing)
		observer := startObserve(background, m, exits.Above(0))
		go m.Do(func(w *world) { w.closed = true })
		assert.Contains(t, owner.Panicked(), "runtime.Goexit")
		assert.Contains(t, observer.Panicked(), "runtime.Goexit")
		assert.NoError(t, next.Err())
	})
}

func TestManyWritesInOneStayAreAllNoticed(t *testing.T) {
	for _, writes := range []int{1, 8, 9, 256, 257, 1000} {
		for _, used := range []bool{false, true} {
			inBothModes(t, func(t *testing.T, m *monitor) {
				if used {
					m.Do(setWindow(-1, 1))
				}
				first, last := m.Notify(background, window.At(0).Above(0)), m.Notify(background, window.At(writes-1).Above(0))
				m.Do(func(w *world) {
					for key := range writes {
						w.windows.Set(key, 1)
						if key > 0 && key < writes-1 {
							w.windows.Delete(key) // The table stays small, and so does its journal.
						}
					}
				})
				assert.True(t, testkit.Fired(first) && testkit.Fired(last))
			})
		}
	}
}

func TestGoOrderDecidesBetweenPanicAndTruth(t *testing.T) {
	for form, wait := range blockingForms {
		for _, truth := range []predicate{closed, turn.Is(0)} {
			t.Run(form, func(t *testing.T) {
				inBothModes(t, func(t *testing.T, m *monitor) {
					m.Do(setTurn(1))
					start := func(p predicate) *testkit.Call {
						return testkit.Start(func() error { return wait(background, m, p) })
					}
					spared, panics := start(truth.Or(share.AtLeast(1))), start(share.AtLeast(1).Or(truth))
					m.Do(func(w *world) { w.turn, w.closed = 0, true })
					require.NoError(t, spared.Err())
					require.NotNil(t, panics.Panicked())
				})
			})
		}
	}
}

func TestOneExitEvaluatesAnExpressionAtMostTwice(t *testing.T) {
	testkit.SkipIfChecking(t)
	calls := 0
	shared := autosynch.Threshold(func(w *world) int { calls++; return w.items }) //autosynchvet:ignore It counts its calls.
	costOf := func(waitFor func(i int) predicate, change func(*world), released int) int {
		var m monitor
		m.Do(addItems(1))
		for i := range many {
			m.Notify(background, waitFor(i))
		}
		calls = 0
		m.Do(change)
		defer func() { require.Equal(t, many-released, m.Stats().Waiting) }()
		return calls
	}
	own := func(i int) predicate {
		return autosynch.Func(func(w *world) bool { return w.turn > i }) //autosynchvet:ignore Made afresh on purpose.
	}
	assert.LessOrEqual(t, costOf(func(i int) predicate { return shared.Above(i + 1) }, addItems(many), many), 2)
	assert.LessOrEqual(t, costOf(func(i int) predicate { return shared.Above(i + 1).Or(closed) }, closeWorld, many), 2)
	assert.LessOrEqual(t, costOf(func(i int) predicate { return shared.Above(0).And(own(i)) }, nothing, 0), 2)
	assert.LessOrEqual(t, costOf(func(i int) predicate { return shared.Above(0).And(own(i)) }, setTurn(many), many), 2)
	assert.LessOrEqual(t, costOf(func(i int) predicate { return shared.Above(i + 1).And(closed) }, addItems(many), 0), 2)
}

func TestLargePredicateLeavesNothingLarge(t *testing.T) {
	testkit.SkipIfChecking(t)
	const terms = 10_000
	chain := func(first int) predicate {
		p := turn.Is(first)
		for i := range terms {
			p = p.And(items.Above(i))
		}
		return p
	}
	var m monitor
	before := testkit.LiveHeap()
	m.Notify(background, chain(1))
	assert.Less(t, testkit.Allocated(func() { m.Snapshot() }), int64(300*terms))

	for i := range 16 {
		m.Notify(background, chain(i+2).Or(closed))
	}
	m.Do(func(w *world) { w.turn, w.items, w.closed = 1, terms, true })
	require.Zero(t, m.Stats().Waiting)
	assert.Less(t, testkit.LiveHeap()-before, int64(128<<10))
	require.NoError(t, m.Audit())
}

type loud struct{ calls *int }

func (l *loud) String() string { *l.calls++; return "loud" }

func TestSnapshotFollowsNoPointer(t *testing.T) {
	type key struct {
		ID     int
		Target *loud
		Boxed  any
		Many   [1]*loud
	}
	calls := 0
	target := &loud{&calls}
	info := describe(t, key{ID: 1, Target: target}, equalities([]key{{2, target, target, [1]*loud{target}}})[0].predicate)
	assert.Zero(t, calls)
	assert.Contains(t, info.Predicate, "== {2 (*autosynch_test.loud)(0x")
}

func TestPanicWithNil(t *testing.T) {
	t.Setenv("GODEBUG", "panicnil=1")
	broken := autosynch.Func(func(w *world) bool { //autosynchvet:ignore One for this test.
		if w.closed {
			panic(nil)
		}
		return false
	})
	for form, wait := range blockingForms {
		for _, p := range []predicate{broken, turn.Is(0).And(broken)} {
			t.Run(form, func(t *testing.T) {
				inBothModes(t, func(t *testing.T, m *monitor) {
					returned := false
					call := testkit.Start(func() error {
						defer func() { _ = recover() }()
						_ = wait(background, m, p)
						returned = true
						return nil
					})
					m.Do(closeWorld)
					require.NoError(t, call.Err())
					assert.False(t, returned)
				})
			})
		}
	}
	assert.Equal(t, "<panic: <nil>>", describe(t, world{closed: true}, turn.Is(1).And(broken.Named("b"))).Values[1][len("b = "):])
}
