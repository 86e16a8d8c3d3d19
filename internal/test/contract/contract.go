// Package contract tests the rules that every blocking call of the module obeys.
package contract

import (
	"context"
	"runtime"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/internal/errs"
	"github.com/autosynch/monitors/internal/test/testkit"
)

// A Gate presents one blocking method of a value that is set up so that calls block.
type Gate struct {
	// Wait makes call number i. Calls are numbered from zero.
	Wait func(ctx context.Context, i int) error
	// Admit lets call i take effect, before or after it is made. All earlier
	// calls have returned.
	Admit    func(i int)
	Snapshot func() autosynch.Snapshot
	Close    func() // nil if the value cannot be closed

	Personal  bool   // an admission that call i does not use is of no use to another
	OpensOnce bool   // one admission lets every call through
	Partners  uint64 // wake-ups of goroutines that one Admit starts
}

// Run tests every rule on gates made by newGate.
func Run(t *testing.T, newGate func() Gate) {
	for name, rule := range map[string]func(*testing.T, Gate){
		"done context wins":         doneContextWins,
		"deadline":                  deadline,
		"cancellation is not lost":  cancellationIsNotLost,
		"cancelled head":            cancelledHead,
		"cancelled as it is woken":  cancelledAsItIsWoken,
		"one wakes, oldest first":   oneWakesOldestFirst,
		"every waiter is described": everyWaiterIsDescribed,
		"context is let go":         contextIsLetGo,
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				g := newGate()
				rule(t, g)
				assert.Zero(t, g.stats().Waiting)
			})
		})
	}
	t.Run("cancellation races with admission", func(t *testing.T) {
		for round := range 50 {
			synctest.Test(t, func(t *testing.T) { cancellationRaces(t, newGate(), round%2 == 0) })
		}
	})
	t.Run("one bubble after another", func(t *testing.T) { bubbles(t, newGate()) })
	t.Run("cost does not grow", func(t *testing.T) {
		assert.LessOrEqual(t, evaluations(t, newGate(), 512), evaluations(t, newGate(), 16))
	})
	if newGate().Close != nil {
		t.Run("close", func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) { closeWakesAll(t, newGate()) })
		})
	}
}

func (g Gate) stats() autosynch.Stats {
	synctest.Wait()
	return g.Snapshot().Stats
}

func (g Gate) start(ctx context.Context, i int) *testkit.Call {
	return testkit.Start(func() error { return g.Wait(ctx, i) })
}

// queue makes the calls from first to before end, and requires them to block.
func (g Gate) queue(ctx context.Context, t *testing.T, first, end int) (calls []*testkit.Call) {
	for i := first; i < end; i++ {
		call := g.start(ctx, i)
		require.True(t, call.Blocked(), "call %d", i)
		calls = append(calls, call)
	}
	return calls
}

func doneContextWins(t *testing.T, g Gate) {
	g.Admit(0)
	synctest.Wait()
	assert.Equal(t, context.Canceled, g.Wait(testkit.Cancelled(), 0))
	if g.Personal {
		g.Admit(1)
	}
	assert.NoError(t, g.Wait(t.Context(), 1), "the failed call used nothing up")
}

func deadline(t *testing.T, g Gate) {
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	start := time.Now()
	assert.Equal(t, context.DeadlineExceeded, g.Wait(ctx, 0))
	assert.Equal(t, time.Minute, time.Since(start))
}

func cancellationIsNotLost(t *testing.T, g Gate) {
	for checks := range 4 {
		ctx := newTripwire()
		ctx.endAfterCheck(checks + 1)
		call := g.start(ctx, checks)
		if call.Blocked() {
			require.NotZero(t, checks, "the call never checked its context")
			require.NoError(t, ctx.Context.Err(), "asleep although its context ended")
		}
		ctx.cancel()
		assert.Equal(t, context.Canceled, call.Err())
	}
}

func cancelledHead(t *testing.T, g Gate) {
	ctx, cancel := context.WithCancel(t.Context())
	head, next := g.start(ctx, 0), g.start(context.Background(), 1)
	cancel()
	assert.Equal(t, context.Canceled, head.Err())
	assert.True(t, next.Blocked())
	g.Admit(1)
	assert.NoError(t, next.Err())
}

func cancelledAsItIsWoken(t *testing.T, g Gate) {
	ctx := newTripwire()
	defer ctx.cancel()
	head, next := g.start(ctx, 0), g.start(context.Background(), 1)
	ctx.endAtNextCheck()
	g.Admit(0)
	g.admissionIsUsedOnce(t, head, next)
}

func cancellationRaces(t *testing.T, g Gate, cancelFirst bool) {
	ctx, cancel := context.WithCancel(t.Context())
	head, next := g.start(ctx, 0), g.start(context.Background(), 1)
	if cancelFirst {
		cancel()
	}
	g.Admit(0)
	cancel()
	if cancelFirst {
		assert.Equal(t, context.Canceled, head.Err())
	}
	g.admissionIsUsedOnce(t, head, next)
}

// admissionIsUsedOnce checks that head used its admission, or passed it to next.
func (g Gate) admissionIsUsedOnce(t *testing.T, head, next *testkit.Call) {
	err := head.Err()
	if err != nil {
		assert.Equal(t, context.Canceled, err)
	}
	if !g.OpensOnce && (err == nil || g.Personal) {
		assert.True(t, next.Blocked())
		g.Admit(1)
	}
	require.False(t, next.Blocked(), "the wake-up was swallowed")
	assert.NoError(t, next.Err())
}

func oneWakesOldestFirst(t *testing.T, g Gate) {
	const waiters = 64
	calls := g.queue(context.Background(), t, 0, waiters)
	require.Len(t, g.Snapshot().Waiters, waiters)
	for i, call := range calls {
		if i == 0 || !g.OpensOnce {
			g.Admit(i)
		}
		require.False(t, call.Blocked(), "call %d", i)
		require.NoError(t, call.Err())
		served := i + 1
		if g.OpensOnce {
			served = waiters
		}
		stats := g.stats()
		require.Equal(t, waiters-served, stats.Waiting)
		require.Equal(t, uint64(served)*(1+g.Partners), stats.Wakeups)
		require.Zero(t, stats.FutileWakeups)
	}
}

func everyWaiterIsDescribed(t *testing.T, g Gate) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	for waiters := 1; waiters <= 8; waiters++ { // Both sides of the scan limit.
		g.queue(ctx, t, waiters-1, waiters)
		s := g.Snapshot()
		require.Len(t, s.Waiters, waiters)
		CheckSnapshot(t, s)
	}
}

// CheckSnapshot fails if a waiter has no words, recovered from a panic in finding
// them, or sleeps although it is due.
func CheckSnapshot(t testing.TB, s autosynch.Snapshot) {
	t.Helper()
	require.NotContains(t, s.String(), "<panic")
	for _, w := range s.Waiters {
		require.NotEmpty(t, w.Predicate)
		require.False(t, w.Due, w.Predicate)
	}
}

// evaluations counts what it costs, beside that many waiters, for one more to
// arrive and give up, and for the oldest to be served.
func evaluations(t *testing.T, g Gate, waiters int) (count uint64) {
	synctest.Test(t, func(t *testing.T) {
		calls := g.queue(t.Context(), t, 0, waiters)
		before := g.stats().Evaluations
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		require.Equal(t, context.DeadlineExceeded, g.Wait(ctx, waiters))
		if !g.OpensOnce {
			g.Admit(0)
			require.NoError(t, calls[0].Err())
		}
		count = g.stats().Evaluations - before
		require.NotZero(t, count)
	})
	return count
}

func contextIsLetGo(t *testing.T, g Gate) {
	type key struct{}
	payload, reachable := testkit.NewPayload()
	ctx, cancel := context.WithCancel(context.WithValue(context.Background(), key{}, payload))
	call := g.start(ctx, 0)
	g.Admit(0)
	assert.NoError(t, call.Err())
	cancel()
	synctest.Wait()
	assert.False(t, reachable())
}

func closeWakesAll(t *testing.T, g Gate) {
	calls := append(g.queue(context.Background(), t, 0, 8), g.queue(t.Context(), t, 8, 16)...)
	g.Close()
	g.Close()
	for _, call := range calls {
		assert.ErrorIs(t, call.Err(), errs.ErrClosed)
	}
	assert.ErrorIs(t, g.Wait(t.Context(), 16), errs.ErrClosed)
	assert.Equal(t, context.Canceled, g.Wait(testkit.Cancelled(), 17))
	assert.Zero(t, g.stats().Waiting)
}

func bubbles(t *testing.T, g Gate) {
	next := 0
	park := func(t *testing.T, ctx context.Context, unblock func(i int), want error) {
		i, result := next, make(chan error)
		next++
		go func() { result <- g.Wait(ctx, i) }()
		for g.Snapshot().Stats.Waiting == 0 {
			runtime.Gosched()
		}
		unblock(i)
		require.Equal(t, want, <-result)
		for g.Snapshot().Stats.Waiting > 0 {
			runtime.Gosched()
		}
	}
	use := func(t *testing.T) {
		ctx, cancel := context.WithCancel(t.Context())
		park(t, ctx, func(int) { cancel() }, context.Canceled)
		if !g.OpensOnce {
			park(t, t.Context(), g.Admit, nil)
			park(t, context.Background(), g.Admit, nil)
		}
	}
	synctest.Test(t, use)
	synctest.Test(t, use)
	use(t)
	park(t, context.Background(), g.Admit, nil)
}

// TimeoutsLeaveNothing checks that the heap is no larger after that many calls
// have timed out, behind one that waits all the while.
func TimeoutsLeaveNothing(t *testing.T, g Gate, calls int) {
	const (
		callers = 100
		// The runtime caches finished goroutines for each processor. One record
		// leaked for each of 20,000 calls would be twice this.
		slack = 480 << 10
	)
	synctest.Test(t, func(t *testing.T) {
		head, next := g.start(t.Context(), 0), 1
		timeOut := func(rounds int) {
			// The callers of a round share a context, which is most of the cost.
			contexts := make([]context.Context, rounds)
			for round := range contexts {
				ctx, cancel := context.WithTimeout(context.Background(), time.Duration(round+1))
				defer cancel()
				contexts[round] = ctx
			}
			testkit.RunActors(callers, 0, func(a *testkit.Actor) {
				for round, ctx := range contexts {
					if err := g.Wait(ctx, next+round*callers+a.ID); err == nil || err != ctx.Err() { //nolint:errorlint // It is promised unwrapped.
						t.Errorf("got %v, want a timeout", err)
						return
					}
				}
			})
			next += rounds * callers
		}
		timeOut(10) // Fills the caches, which are bounded.
		before := testkit.LiveHeap()
		for range calls / (10 * callers) {
			timeOut(10)
		}
		assert.Less(t, testkit.LiveHeap()-before, int64(slack))
		assert.True(t, head.Blocked())
		assert.Equal(t, 1, g.stats().Waiting)
		assert.Equal(t, uint64(next-1), g.stats().Cancellations, "every call did wait")
	})
}
