package autosynch_test

import (
	"context"
	"math"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/internal/test/testkit"
)

// A bubble's clock stops in 2262. A wait for a later time must block like any endless wait.
//
//autosynchvet:ignore The line is for one call, and the expression counts its calls.
func TestWaitPastTheEndOfABubblesClockBlocks(t *testing.T) {
	// A timer that fired again and again would hang the test, so the time is cleared after a while.
	reads := 0
	instant := func(t *time.Time) time.Time {
		if reads++; reads > 100 {
			return time.Time{}
		}
		return *t
	}
	elapsed := autosynch.Since(instant)
	for name, wait := range map[string]func(context.Context, *autosynch.Monitor[time.Time]) error{
		"Since": func(ctx context.Context, m *autosynch.Monitor[time.Time]) error {
			return m.Observe(ctx, elapsed.AtLeast(math.MaxInt64))
		},
		"DueAt": func(ctx context.Context, m *autosynch.Monitor[time.Time]) error {
			return testkit.ErrorOf(autosynch.NewLine(m, autosynch.Operation[time.Time, int]{
				Guard: func(*time.Time, *int) bool { return false },
				DueAt: func(start *time.Time, _ *int) time.Time {
					far := start.AddDate(7000, 0, 0)
					return instant(&far)
				},
			}).Do(ctx, 0))
		},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				reads = 0
				m := autosynch.New(time.Now())
				call := testkit.Start(func() error { return wait(t.Context(), m) })
				before := m.Stats().Evaluations
				time.Sleep(math.MaxInt64)
				assert.True(t, call.Blocked())
				assert.Equal(t, before, m.Stats().Evaluations)
			})
		})
	}
}
