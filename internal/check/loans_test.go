package check_test

import (
	"fmt"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/autosynch/monitors/internal/check"
	"github.com/autosynch/monitors/internal/test/testkit"
)

func record(t testing.TB) {
	check.RecordCallSites(true)
	t.Cleanup(func() { check.RecordCallSites(false) })
}

func TestLoansAreListedOldestFirst(t *testing.T) {
	record(t)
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
		assert.Regexp(t, `^(goroutine \d+|a caller), a, since .*loans_test.go:\d+, 2s ago$`, holders[0])
		assert.Regexp(t, `^(goroutine \d+|a caller), since .*loans_test.go:\d+, 1s ago$`, holders[1])
		loans.Return(first)
		loans.Return(third)
		assert.Empty(t, loans.Holders())
	})
}

func TestALoanHasNoAgeByAnotherClock(t *testing.T) {
	record(t)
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

func TestLoansOfSeveralLendersAreListedOnceAndInOrder(t *testing.T) {
	record(t)
	synctest.Test(t, func(t *testing.T) {
		var lenders [2]check.Loans
		names := []string{"first", "second", "third"}
		for i, name := range names {
			lenders[i%2].Lend(func() string { return name })
		}
		holders := check.Holders(&lenders[1], &lenders[0], &lenders[1])
		require.Len(t, holders, len(names))
		for i, name := range names {
			assert.Contains(t, holders[i], name)
		}
	})
}

func TestALoanAllocatesOnceAndOnlyWhileRecording(t *testing.T) {
	testkit.SkipIfChecking(t)
	var loans check.Loans
	lendAndReturn := func() { loans.Return(loans.Lend(nil)) }
	assert.Zero(t, testing.AllocsPerRun(100, lendAndReturn))
	record(t)
	assert.Equal(t, 1, int(testing.AllocsPerRun(100, lendAndReturn)))
}

func TestRound(t *testing.T) {
	for d, want := range map[time.Duration]string{
		0: "0s", 87: "87ns", 31_415: "31µs", 314_159_265: "310ms", 999_999_999: "1s", 3_141_592_653: "3.1s",
		31_415_926_535: "31s", 3_141_592_653_589: "52m22s", -3_141_592_653: "-3.1s",
	} {
		assert.Equal(t, want, check.Round(d).String())
	}
}

func BenchmarkLoan(b *testing.B) {
	record(b)
	var loans check.Loans
	for _, depth := range []int{0, 8, 32} {
		b.Run(fmt.Sprintf("depth=%d", depth), func(b *testing.B) {
			below(depth, func() {
				for b.Loop() {
					loans.Return(loans.Lend(nil))
				}
			})
		})
	}
}

// below calls f under that many more frames.
func below(frames int, f func()) {
	if frames == 0 {
		f()
		return
	}
	below(frames-1, f)
}
