package autosynch_test

import (
	"context"
	"math"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/internal/test/testkit"
)

func TestTimeCanBeMovedAndCleared(t *testing.T) {
	for form, wait := range blockingForms {
		t.Run(form, func(t *testing.T) {
			inBothModes(t, func(t *testing.T, m *monitor) {
				start := time.Now()
				call := testkit.Start(func() error { return wait(background, m, elapsed.AtLeast(time.Minute)) })
				time.Sleep(time.Hour)
				require.True(t, call.Blocked(), "the zero time is never")
				for _, at := range []time.Duration{time.Hour, 5 * time.Hour, -1, 9 * time.Hour, 2 * time.Hour} {
					if at < 0 {
						m.Do(begin(time.Time{}))
					} else {
						m.Do(begin(start.Add(at)))
					}
					time.Sleep(59 * time.Second)
				}
				require.NoError(t, call.Err())
				assert.Equal(t, 2*time.Hour+time.Minute, time.Since(start))

				call = testkit.Start(func() error { return wait(background, m, elapsed.AtLeast(time.Hour)) })
				require.NoError(t, call.Err())
				assert.Equal(t, 3*time.Hour, time.Since(start), "with no exit after the call")
				assert.Zero(t, m.Stats().FutileWakeups)
			})
		})
	}
}

func TestFiringWakesOnlyThoseDue(t *testing.T) {
	testkit.SkipIfChecking(t)
	synctest.Test(t, func(t *testing.T) {
		var m monitor
		m.Do(begin(time.Now()))
		crowd(t, &m, many, func(i int) predicate { return elapsed.AtLeast(time.Duration(i+1) * time.Second).Or(closed) }, nothing)
		for i := range many {
			before := m.Stats()
			time.Sleep(time.Second)
			synctest.Wait()
			after := m.Stats()
			require.Equal(t, many-i-1, after.Waiting)
			require.EqualValues(t, 1, after.Wakeups-before.Wakeups)
			require.LessOrEqual(t, after.Evaluations-before.Evaluations, uint64(5))
		}
	})
}

func TestTimeInsideAnUntaggedPredicate(t *testing.T) {
	p := elapsed.AtLeast(time.Second)
	for i := range 100 {
		p = p.Or(turn.Is(i + 1))
	}
	inBothModes(t, func(t *testing.T, m *monitor) {
		start := time.Now()
		m.Do(begin(start))
		require.NoError(t, m.When(background, p, nothing))
		assert.Equal(t, time.Second, time.Since(start))
	})
}

func TestExtremeTimes(t *testing.T) {
	inBothModes(t, func(t *testing.T, m *monitor) {
		holds := func(at time.Time, p predicate) bool {
			ctx, cancel := context.WithTimeout(background, time.Hour)
			defer cancel()
			m.Do(begin(at))
			return m.When(ctx, p, nothing) == nil
		}
		now := time.Now()
		assert.False(t, holds(now, elapsed.AtLeast(math.MaxInt64)))
		assert.True(t, holds(now.AddDate(-300, 0, 0), elapsed.AtLeast(math.MaxInt64)))
		assert.False(t, holds(now.AddDate(9000, 0, 0), elapsed.AtLeast(0)))
		assert.False(t, holds(now.AddDate(9000, 0, 0), elapsed.AtLeast(math.MaxInt64)))
		assert.False(t, holds(time.Time{}, elapsed.AtLeast(math.MinInt64)))
		assert.True(t, holds(time.Time{}, elapsed.AtLeast(0).Not()))
		assert.True(t, holds(time.Now().Add(90*time.Minute), elapsed.AtLeast(-time.Hour)))
		assert.True(t, holds(time.Unix(time.Now().Unix()+60, 0), elapsed.AtLeast(0)), "no monotonic reading")
	})
}

func TestTimerDoesNotOutliveItsBubble(t *testing.T) {
	var m monitor
	use := func(t *testing.T) {
		m.Do(begin(time.Now()))
		for _, wait := range blockingForms {
			ctx, cancel := context.WithTimeout(background, time.Millisecond)
			require.Error(t, wait(ctx, &m, elapsed.AtLeast(time.Hour)))
			cancel()
			require.NoError(t, m.Audit())
		}
		m.Do(begin(time.Now()))
		require.NoError(t, m.When(background, elapsed.AtLeast(time.Millisecond), nothing))
	}
	synctest.Test(t, use)
	synctest.Test(t, use)
	use(t)
}

func TestChecksAllowForTheTimer(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		m := autosynch.New(world{}, autosynch.WithChecks())
		for range 200 { // The timer and the sleep end together.
			m.Do(begin(time.Now()))
			call := startWhen(background, m, elapsed.AtLeast(time.Second), nothing)
			time.Sleep(time.Second)
			m.Do(nothing)
			require.NoError(t, call.Err())
		}
	})
}

func TestTimeInASnapshot(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		info := describe(t, world{}, elapsed.AtLeast(time.Second))
		assert.Equal(t, "since(began) >= 1s", info.Predicate)
		assert.Equal(t, []string{"since(began) = not set"}, info.Values)
		info = describe(t, world{began: time.Now().Add(-time.Minute)}, elapsed.AtLeast(time.Second).Not())
		assert.Equal(t, []string{"since(began) = 1m0s"}, info.Values)
	})
	assert.PanicsWithValue(t, "autosynch: Since of a nil function", func() { autosynch.Since[world](nil) })
	assert.PanicsWithValue(t, "autosynch: zero time expression; make one with Since", func() { new(autosynch.SinceExpr[world]).AtLeast(0) })
}
