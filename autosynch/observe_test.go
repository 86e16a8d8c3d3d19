package autosynch_test

import (
	"context"
	"runtime"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/autosynch/monitors/internal/test/testkit"
)

func TestObserversMissNoMoment(t *testing.T) {
	inBothModes(t, func(t *testing.T, m *monitor) {
		waiter := startWhen(background, m, items.Above(0), nothing)
		observer, notified := startObserve(background, m, turn.Is(1)), m.Notify(background, turn.Is(1))
		insideOnly := m.Notify(t.Context(), turn.Is(2))

		m.Do(addItems(1)) // A wake-up is now under way, which must not hide the pulse.
		m.Do(func(w *world) { w.turn = 2; w.turn = 1 })
		m.Do(setTurn(0))

		assert.True(t, testkit.Fired(notified))
		assert.False(t, testkit.Fired(insideOnly), "the monitor was never left with turn 2")
		require.NoError(t, observer.Err())
		require.NoError(t, waiter.Err())
		m.Do(setTurn(2))
		assert.True(t, testkit.Fired(insideOnly))
	})
}

func TestNotifyAtOnce(t *testing.T) {
	var m monitor
	assert.True(t, testkit.Fired(m.Notify(background, turn.Is(0))))
	assert.False(t, testkit.Fired(m.Notify(testkit.Cancelled(), turn.Is(0))))
	assert.Zero(t, m.Stats().Waits)
}

func TestAbandonedSelectLeavesNothing(t *testing.T) {
	inBothModes(t, func(t *testing.T, m *monitor) {
		ctx, cancel := context.WithCancel(background)
		goroutines := runtime.NumGoroutine()
		abandoned, raced := m.Notify(ctx, items.Above(0)), m.Notify(ctx, closed)
		assert.LessOrEqual(t, runtime.NumGoroutine(), goroutines, "no goroutine waits")

		m.Do(func(w *world) { cancel(); w.closed = true })
		synctest.Wait()
		assert.Zero(t, m.Stats().Waiting)
		m.Do(addItems(1))
		assert.False(t, testkit.Fired(abandoned) || testkit.Fired(raced))
		assert.EqualValues(t, 2, m.Stats().Cancellations)
	})
}

func TestObserveOrdersMemory(t *testing.T) {
	inBothModes(t, func(t *testing.T, m *monitor) {
		published := 0
		observer := testkit.Start(func() error {
			err := m.Observe(background, closed)
			assert.Equal(t, 1, published)
			return err
		})
		published = 1
		m.Do(closeWorld)
		require.NoError(t, observer.Err())
	})
}
