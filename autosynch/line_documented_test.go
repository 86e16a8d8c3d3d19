package autosynch_test

import (
	"context"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/internal/test/testkit"
)

// These test what docs/writing-a-monitor.md says of lines, and the parts of its worked
// example that need two goroutines.

func TestNewLineMayBeCalledInsideTheMonitor(t *testing.T) {
	m := autosynch.New(0, autosynch.WithChecks()) // Entering again would panic.
	var line *autosynch.Line[int, int]
	m.Do(func(*int) {
		line = autosynch.NewLine(m, autosynch.Operation[int, int]{Guard: func(_, _ *int) bool { return true }})
	})
	assert.NoError(t, testkit.ErrorOf(line.Do(t.Context(), 0)))
}

func TestLenCountsACallFromJoiningUntilItsBody(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var m autosynch.Monitor[bool]
		var line *autosynch.Line[bool, int]
		var inArrive, inGuard, inBody []int
		line = autosynch.NewLine(&m, autosynch.Operation[bool, int]{
			Guard: func(open *bool, _ *int) bool {
				inGuard = append(inGuard, line.Len())
				return *open
			},
			Body: func(*bool, *int) error {
				inBody = append(inBody, line.Len())
				return nil
			},
		})
		call := testkit.Start(func() error {
			return line.DoFunc(t.Context(), func(*bool, *int) (bool, error) {
				inArrive = append(inArrive, line.Len())
				return false, nil
			}, nil)
		})
		m.Do(func(open *bool) { *open = true })
		require.NoError(t, call.Err())
		assert.Equal(t, []int{0}, inArrive)
		assert.Equal(t, 0, inGuard[0], "on arrival")
		assert.Equal(t, 1, inGuard[len(inGuard)-1], "in line")
		assert.Equal(t, []int{0}, inBody)
	})
}

func TestSharedBudgetRefundsACancelledClaim(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		budget := NewSharedBudget(100, 80)
		require.NoError(t, budget.Reserve(t.Context(), "a", 70))
		ctx, cancel := context.WithCancel(t.Context())
		waiting := testkit.Start(func() error { return budget.Reserve(ctx, "b", 80) })
		assert.ErrorIs(t, budget.Reserve(t.Context(), "b", 10), ErrOverShare)
		cancel()
		assert.ErrorIs(t, waiting.Err(), context.Canceled)
		assert.NoError(t, budget.Reserve(t.Context(), "b", 10))
	})
}

func TestSharedBudgetBillsExactlyTheClaimsThatSucceed(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		budget := NewSharedBudget(100, 80)
		require.NoError(t, budget.Reserve(t.Context(), "a", 70))
		ahead := testkit.Start(func() error { return budget.Reserve(t.Context(), "b", 60) })
		expedited := testkit.Start(func() error { return budget.Reserve(t.Context(), "c", 50) })
		assert.Equal(t, 50, budget.Expedite("c"))
		assert.NoError(t, expedited.Err())

		// A context that ends between the billing and the exit is too late.
		ctx, cancel := context.WithCancel(t.Context())
		late := testkit.Start(func() error { return budget.Reserve(ctx, "d", 40) })
		budget.m.Do(func(*accounts) {
			for c := range budget.line.All() {
				c.billed = true
			}
			cancel()
		})
		assert.NoError(t, ahead.Err())
		assert.NoError(t, late.Err())
	})
}
