package autosynch_test

import (
	"runtime"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/internal/test/testkit"
)

var (
	bigShare   = autosynch.Func(func(w *world) bool { return w.items/w.turn > 9 })
	shareTable = autosynch.EqTable(func(w *world) *autosynch.Table[int, int] {
		_ = 1 / w.turn
		return &w.windows
	})
)

func TestExpressionPanicsInItsWaiters(t *testing.T) {
	for kind, p := range map[string]predicate{
		"Threshold": share.AtLeast(9),
		"Func":      bigShare,
		"Table":     shareTable.At(1).Is(1),
		"Or":        closed.Or(share.AtLeast(9)),
		"And":       items.AtLeast(0).And(share.AtLeast(9)),
	} {
		t.Run(kind, func(t *testing.T) {
			for _, wait := range blockingForms {
				inBothModes(t, func(t *testing.T, m *monitor) {
					m.Do(setTurn(1))
					call := func() error { return wait(background, m, p) }
					first, second := testkit.Start(call), testkit.Start(call)
					bystander, observer := startWhen(background, m, turn.Is(0), nothing), startObserve(background, m, turn.Is(0))

					require.NotPanics(t, func() { m.Do(setTurn(0)) })
					for _, c := range []*testkit.Call{first, second, testkit.Start(call)} {
						require.Implements(t, (*runtime.Error)(nil), c.Panicked())
					}
					require.NoError(t, bystander.Err())
					require.NoError(t, observer.Err())
				})
			}
		})
	}
}

func TestGuardKeepsPanicAway(t *testing.T) {
	for _, guarded := range []predicate{share.AtLeast(9), bigShare, shareTable.At(1).Is(1)} {
		for _, p := range []predicate{turn.Is(0).Not().And(guarded), turn.Is(0).Or(guarded.Not()).Not()} {
			inBothModes(t, func(t *testing.T, m *monitor) {
				early := startWhen(background, m, p, nothing)
				m.Do(setTurn(1))
				late, observer := startWhen(background, m, p, nothing), startObserve(background, m, p)
				_, wakeups := cost(m, setTurn(0))
				assert.Zero(t, wakeups)

				m.Do(func(w *world) { w.turn, w.items = 1, 10; w.windows.Set(1, 1) })
				for _, c := range []*testkit.Call{early, late, observer} {
					require.NoError(t, c.Err())
				}
			})
		}
	}
}

func TestNotifyWithPanickingExpression(t *testing.T) {
	inBothModes(t, func(t *testing.T, m *monitor) {
		assert.Panics(t, func() { m.Notify(background, bigShare) })
		m.Do(setTurn(1))
		c := m.Notify(t.Context(), bigShare)
		require.NotPanics(t, func() { m.Do(setTurn(0)) })
		assert.True(t, testkit.Fired(c))
	})
}

func TestPanicsReachManyWaitersInLinearTime(t *testing.T) {
	testkit.SkipIfChecking(t)
	synctest.Test(t, func(t *testing.T) {
		var m monitor
		m.Do(setTurn(1))
		for i := range many {
			m.Notify(background, share.Above(i))
		}
		evaluations, wakeups := cost(&m, setTurn(0))
		assert.Equal(t, many, wakeups)
		assert.LessOrEqual(t, evaluations, 2*many)
	})
}
