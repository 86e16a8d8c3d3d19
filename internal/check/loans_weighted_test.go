//go:build autosynchcheck

package check_test

import (
	"math"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/autosynch/monitors/internal/check"
)

// elsewhere calls f on a new goroutine, and waits for it.
func elsewhere(f func()) {
	done := make(chan struct{})
	go func() {
		defer close(done)
		f()
	}()
	<-done
}

type loans = check.WeightedLoans

func leak(w *loans)              { w.Lend(2) }
func leakElsewhere(w *loans)     { elsewhere(func() { leak(w) }) }
func borrow(w *loans, n int64)   { w.Lend(n) }
func handOver(w *loans, n int64) { elsewhere(func() { w.Return(n) }) }

func TestTheLeakAloneIsListedIfEveryReturnIsMatched(t *testing.T) {
	for name, use := range map[string]func(w *loans){
		"returned by the borrower": func(w *loans) {
			borrow(w, 2)
			leakElsewhere(w)
			w.Return(2)
		},
		"returned in parts, and together": func(w *loans) {
			borrow(w, 3)
			borrow(w, 1)
			leakElsewhere(w)
			w.Return(2)
			w.Return(2)
		},
		"returned by a stranger before the leak": func(w *loans) {
			borrow(w, 1)
			borrow(w, 2)
			handOver(w, 2)
			handOver(w, 1)
			leakElsewhere(w)
		},
		"returned before it was recorded": func(w *loans) {
			w.Return(2)
			borrow(w, 2)
			leakElsewhere(w)
		},
		"nothing returned by a stranger": func(w *loans) {
			borrow(w, 2)
			leakElsewhere(w)
			handOver(w, 0)
			w.Return(2)
		},
	} {
		var w loans
		use(&w)
		holders := w.Holders()
		require.Len(t, holders, 1, name)
		assert.Regexp(t, `^goroutine \d+, weight 2, since .* > check_test.leak at`, holders[0], name)
	}
}

func TestEverySuspectIsListedIfAReturnIsNotMatched(t *testing.T) {
	for name, use := range map[string]func(w *loans){
		"returned by the borrower's child": func(w *loans) {
			borrow(w, 2)
			leak(w)
			handOver(w, 2)
		},
		"returned by a stranger, and of another weight": func(w *loans) {
			leakElsewhere(w)
			borrow(w, 1)
			handOver(w, 1)
		},
		"returned by a goroutine with two loans": func(w *loans) {
			borrow(w, 2)
			leak(w)
			w.Return(2)
		},
		"returned by a goroutine whose earlier loan is in doubt": func(w *loans) {
			borrow(w, 3)
			handOver(w, 1)
			leak(w)
			w.Return(2)
		},
		"returned often": func(w *loans) {
			leakElsewhere(w)
			for range 100 {
				elsewhere(func() { borrow(w, math.MaxInt64-2) })
				handOver(w, math.MaxInt64-2)
			}
		},
	} {
		var w loans
		use(&w)
		holders := w.Holders()
		require.Len(t, holders, 2, name)
		for _, h := range holders {
			assert.Contains(t, h, "any of 2 call sites may hold the remaining 2)", name)
		}
		assert.Contains(t, strings.Join(holders, "\n"), "> check_test.leak at", name)
		handOver(&w, 2)
		assert.Empty(t, w.Holders(), name)
	}
}

func TestLoansOfOneCallSiteLeaveOnlyTheAgeInDoubt(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var w loans
		for range 3 {
			borrow(&w, 1)
			time.Sleep(time.Second)
		}
		handOver(&w, 1)
		holders := w.Holders()
		require.Len(t, holders, 1)
		assert.Regexp(t, `^goroutine \d+, weight 2, since .*, between 1s and 3s ago$`, holders[0])
	})
}
