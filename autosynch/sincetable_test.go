package autosynch_test

import (
	"context"
	"fmt"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/internal/test/testkit"
)

type deadlines = autosynch.Table[int, time.Time]

var pastDeadline = autosynch.SinceTable(func(t *deadlines) *deadlines { return t }).Named("deadline")

func TestDeadlinesByKeyCostLittle(t *testing.T) {
	testkit.SkipIfChecking(t)
	synctest.Test(t, func(t *testing.T) {
		const keys = 10_000
		var m autosynch.Monitor[deadlines]
		start, expired := time.Now(), make([]<-chan struct{}, keys)
		move := func(key int, d time.Duration) func(*deadlines) {
			return func(t *deadlines) { t.Set(key, start.Add(d)) }
		}
		evaluations := func(f func(*deadlines)) uint64 {
			before := m.Stats().Evaluations
			m.Do(f)
			return m.Stats().Evaluations - before
		}
		for key := range keys {
			m.Do(move(key, time.Hour+time.Duration(key/2)))
			expired[key] = m.Notify(background, pastDeadline.At(key).AtLeast(0))
		}
		assert.EqualValues(t, 1, evaluations(func(*deadlines) {}))
		assert.EqualValues(t, 2, evaluations(move(7, time.Minute)))
		assert.EqualValues(t, 2, evaluations(move(0, 2*time.Hour)))
		assert.EqualValues(t, 2, evaluations(func(t *deadlines) { t.Delete(1) }))

		before := m.Stats().Evaluations
		for _, c := range []struct {
			key     int
			at      time.Duration
			waiting int
		}{{7, time.Minute, keys - 1}, {2, time.Hour + 1, keys - 3}, {0, 2 * time.Hour, 1}} {
			time.Sleep(time.Until(start.Add(c.at)) - 1)
			synctest.Wait()
			require.False(t, testkit.Fired(expired[c.key]))
			time.Sleep(time.Nanosecond)
			synctest.Wait()
			require.True(t, testkit.Fired(expired[c.key]))
			require.Equal(t, c.waiting, m.Stats().Waiting)
		}
		assert.Less(t, m.Stats().Evaluations-before, uint64(4*keys))
		assert.Equal(t, "since(deadline[1]) >= 0s", m.Snapshot().Waiters[0].Predicate)
		assert.Equal(t, []string{"since(deadline[1]) = not set"}, m.Snapshot().Waiters[0].Values)
		m.Do(move(1, 0))
		assert.True(t, testkit.Fired(expired[1]))
		require.NoError(t, m.Audit())
	})
}

func TestSinceTableMisuse(t *testing.T) {
	assert.PanicsWithValue(t, "autosynch: table expression of a nil function", func() { autosynch.SinceTable[int, deadlines](nil) })
	assert.PanicsWithValue(t, "autosynch: zero table expression; make one with EqTable, ThresholdTable or SinceTable",
		func() { new(autosynch.SinceTableExpr[deadlines, int]).At(0) })
}

// Each worker has a heartbeat, and a watcher that finds out when it stops.
func ExampleSinceTable() {
	type heartbeats = autosynch.Table[string, time.Time]
	silence := autosynch.SinceTable(func(h *heartbeats) *heartbeats { return h })

	var m autosynch.Monitor[heartbeats]
	m.Do(func(h *heartbeats) {
		h.Set("a", time.Now())
		h.Set("b", time.Now())
	})

	err := m.When(context.Background(), silence.At("b").AtLeast(10*time.Millisecond), func(h *heartbeats) {
		h.Delete("b")
		fmt.Println("b is lost;", h.Len(), "left")
	})
	if err != nil {
		fmt.Println(err)
	}
	// Output: b is lost; 1 left
}
