package autosynch_test

import (
	"maps"
	"math"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/internal/test/testkit"
)

func TestTableAsAMap(t *testing.T) {
	var table autosynch.Table[string, int]
	table.Delete("a")
	assert.Zero(t, table.Len())
	assert.Empty(t, maps.Collect(table.All()))

	table.Set("a", 0)
	table.Set("b", 2)
	_, ok := table.Lookup("a")
	assert.True(t, ok)
	assert.Equal(t, map[string]int{"a": 0, "b": 2}, maps.Collect(table.All()))
	for key := range table.All() {
		table.Delete(key)
		break
	}
	assert.Equal(t, 1, table.Len())
	assert.Zero(t, table.Get("c"))
}

func TestTableShrinksUnderARange(t *testing.T) {
	var table autosynch.Table[int, int]
	before := testkit.LiveHeap()
	for i := range 10 * many {
		table.Set(i, 0)
	}
	visits := 0
	for key, value := range table.All() {
		visits++
		if visits > 1 {
			assert.Equal(t, 1, value, "key %d", key)
			continue
		}
		for i := range 10 * many {
			if i < 3 || i == key {
				table.Set(i, 1)
			} else {
				table.Delete(i)
			}
		}
	}
	assert.Less(t, testkit.LiveHeap()-before, int64(64<<10))
	assert.Equal(t, table.Len(), visits)
}

func TestWritingOneKeyCostsTheSameForAnyCrowd(t *testing.T) {
	testkit.SkipIfChecking(t)
	isOpen := autosynch.Func(func(w *world) bool { return w.items > 0 })
	for kind, connection := range map[string]predicate{"Threshold": items.Above(0), "Func": isOpen} {
		t.Run(kind, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				var m monitor
				expectCost := func(f func(*world), wantWakeups int, when string) {
					t.Helper()
					evaluations, wakeups := cost(&m, f)
					assert.LessOrEqual(t, evaluations, 20, when)
					assert.Equal(t, wantWakeups, wakeups, when)
				}
				crowd(t, &m, many, func(i int) predicate { return window.At(i).Above(0).And(connection).Or(closed) }, addItems(-1))
				expectCost(nothing, 0, "the first exit")
				expectCost(addItems(1), 0, "only the connection has room")
				expectCost(setWindow(0, 1), 1, "one stream gets room too")
				for i := 1; i < many; i++ {
					expectCost(setWindow(i, 1), 0, "only streams have room")
				}
				expectCost(addItems(1), 1, "the connection gets room for one")
				expectCost(nothing, 0, "nothing changes")
				require.NoError(t, m.Audit())
			})
		})
	}
}

func TestWritingEveryKeyAtOnceIsLinear(t *testing.T) {
	testkit.SkipIfChecking(t)
	synctest.Test(t, func(t *testing.T) {
		var m monitor
		crowd(t, &m, many, func(i int) predicate { return windowIs.At(i).Is(1) }, nothing)
		evaluations, wakeups := cost(&m, func(w *world) {
			for i := range many {
				w.windows.Set(i, 1)
			}
		})
		assert.Equal(t, many, wakeups)
		assert.LessOrEqual(t, evaluations, 4*many)
	})
}

func TestWaitersOnOneEntryShareAnIndex(t *testing.T) {
	testkit.SkipIfChecking(t)
	synctest.Test(t, func(t *testing.T) {
		var m monitor
		crowd(t, &m, many, func(i int) predicate { return window.At(7).Named("mine").Above(i) }, nothing)
		evaluations, wakeups := cost(&m, setWindow(7, 1))
		assert.LessOrEqual(t, evaluations, 6)
		assert.Equal(t, 1, wakeups)
	})
}

func TestNoChangeToATableGoesUnnoticed(t *testing.T) {
	for how, change := range map[string]func(*world){
		"Set":             setWindow(1, 0),
		"Delete":          func(w *world) { w.windows.Delete(1) },
		"through a copy":  func(w *world) { alias := w.windows; alias.Delete(1) },
		"table replaced":  func(w *world) { w.windows = autosynch.Table[int, int]{} },
		"state replaced":  func(w *world) { *w = world{} },
		"replaced, reset": func(w *world) { *w = world{}; w.windows.Set(2, 1) },
	} {
		t.Run(how, func(t *testing.T) {
			inBothModes(t, func(t *testing.T, m *monitor) {
				m.Do(setWindow(1, 5))
				waiter := startWhen(background, m, windowIs.At(1).Is(0), nothing)
				observer := startObserve(background, m, window.At(1).Below(5))
				m.Do(nothing)
				m.Do(change)
				require.NoError(t, waiter.Err())
				require.NoError(t, observer.Err())
			})
		})
	}
}

func TestBadTableKey(t *testing.T) {
	byAnything := autosynch.EqTable(func(t *autosynch.Table[any, int]) *autosynch.Table[any, int] { return t })
	for _, key := range []any{math.NaN(), []int{}} {
		assert.PanicsWithValue(t, "autosynch: table key is NaN or not comparable", func() { byAnything.At(key) })
	}
}

func TestOverwritingDoesNotAllocate(t *testing.T) {
	testkit.SkipIfChecking(t)
	var m monitor
	assert.Zero(t, testing.AllocsPerRun(5, func() {
		m.Do(func(w *world) {
			for i := range 1000 {
				w.windows.Set(i%10, i)
			}
		})
	}))
}
