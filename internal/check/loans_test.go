//go:build autosynchcheck

package check_test

import (
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/autosynch/monitors/internal/check"
)

func TestLoansAreListedOldestFirst(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var loans check.Loans
		first := loans.Lend(func() string { return "a" })
		time.Sleep(time.Second)
		second := loans.Lend(nil)
		third := loans.Lend(nil)
		time.Sleep(time.Second)
		loans.Return(second)
		loans.Return(second)
		loans.Return(check.Loan{})

		holders := loans.Holders()
		require.Len(t, holders, 2)
		assert.Regexp(t, `^goroutine \d+, a, since .*loans_test.go:\d+, 2s ago$`, holders[0])
		assert.Regexp(t, `^goroutine \d+, since .*loans_test.go:\d+, 1s ago$`, holders[1])
		loans.Return(first)
		loans.Return(third)
		assert.Empty(t, loans.Holders())
	})
}

func TestALoanHasNoAgeByAnotherClock(t *testing.T) {
	var loans check.Loans
	loans.Lend(nil)
	synctest.Test(t, func(t *testing.T) {
		loans.Lend(nil)
		assert.NotContains(t, loans.Holders()[0], " ago")
		assert.Contains(t, loans.Holders()[1], " ago")
	})
	assert.Contains(t, loans.Holders()[0], " ago")
	assert.NotContains(t, loans.Holders()[1], " ago")
}

// elsewhere calls f on a new goroutine, and returns that.
func elsewhere(f func()) check.Goroutine {
	done := make(chan check.Goroutine)
	go func() {
		f()
		done <- check.Self()
	}()
	return <-done
}

func TestTheLeakedWeightStaysListed(t *testing.T) {
	stranger := func(f func()) { elsewhere(func() { elsewhere(f) }) }
	for name, use := range map[string]func(w *check.WeightedLoans, leak func()){
		"returned by the borrower": func(w *check.WeightedLoans, leak func()) {
			w.Lend(2)
			leak()
			w.Return(2)
		},
		"returned in parts, and together": func(w *check.WeightedLoans, leak func()) {
			w.Lend(3)
			w.Lend(1)
			leak()
			w.Return(2)
			w.Return(2)
		},
		"returned by a goroutine that the borrower started": func(w *check.WeightedLoans, leak func()) {
			w.Lend(2)
			leak()
			elsewhere(func() { w.Return(2) })
		},
		"returned by a stranger, and newer": func(w *check.WeightedLoans, leak func()) {
			leak()
			w.Lend(2)
			stranger(func() { w.Return(2) })
		},
		"returned by a stranger, and of another weight": func(w *check.WeightedLoans, leak func()) {
			w.Lend(1)
			leak()
			stranger(func() { w.Return(1) })
		},
		"returned before it was recorded": func(w *check.WeightedLoans, leak func()) {
			w.Return(2)
			w.Lend(2)
			leak()
		},
	} {
		t.Run(name, func(t *testing.T) {
			var w check.WeightedLoans
			var leaker check.Goroutine
			use(&w, func() { leaker = elsewhere(func() { w.Lend(2) }) })
			holders := w.Holders()
			require.Len(t, holders, 1)
			assert.True(t, strings.HasPrefix(holders[0], string(leaker)+", weight 2, "), holders[0])
		})
	}
}
