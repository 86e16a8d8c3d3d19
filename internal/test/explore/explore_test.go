package explore_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.uber.org/goleak"

	"github.com/autosynch/monitors/internal/test/explore"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func TestEveryInterleavingRunsOnce(t *testing.T) {
	orders := map[string]int{}
	schedules, err := explore.Explore(explore.Unbounded, func() {
		order := ""
		for _, name := range []string{"a", "b"} {
			explore.Go(name, func() {
				order += name
				for range 2 {
					explore.Await("step", nil)
					order += name
				}
			})
		}
		explore.Settle()
		orders[order]++
	})
	require.NoError(t, err)
	assert.Equal(t, 20, schedules, "6 choose 3")
	assert.Len(t, orders, 20)
}

func lostUpdate() {
	var n explore.Atomic[uint32]
	for _, name := range []string{"a", "b"} {
		explore.Go(name, func() { n.Store(n.Load() + 1) })
	}
	explore.Settle()
	if n.Load() != 2 {
		explore.Failf("lost update")
	}
}

func TestPreemptionBound(t *testing.T) {
	_, err := explore.Explore(0, lostUpdate)
	require.NoError(t, err)
	_, err = explore.Explore(1, lostUpdate)
	require.ErrorContains(t, err, "lost update")
}

func TestFailureReplays(t *testing.T) {
	_, err := explore.Explore(2, lostUpdate)
	var failure *explore.Failure
	require.ErrorAs(t, err, &failure)
	assert.Contains(t, failure.Steps, "b: atomic load")
	assert.Equal(t, err, explore.Replay(failure.Schedule, lostUpdate))

	assert.NoError(t, explore.Replay("2:", lostUpdate))
	for _, bad := range []string{"x", "2:x", "2:9"} {
		assert.ErrorContains(t, explore.Replay(bad, lostUpdate), "schedule")
	}
}

func TestFaultsAreFound(t *testing.T) {
	runs := 0
	for reason, scenario := range map[string]func(){
		"deadlock: waiter is stuck at park": func() {
			var mu explore.Mutex
			c := explore.Cond{L: &mu}
			explore.Go("waiter", func() { mu.Lock(); c.Wait(); mu.Unlock() })
			explore.Go("signaller", c.Signal)
		},
		"two goroutines sleep on one Cond": func() {
			var mu explore.Mutex
			c := explore.Cond{L: &mu}
			for range 2 {
				explore.Go("waiter", func() { mu.Lock(); c.Wait(); mu.Unlock() })
			}
		},
		"took done": func() {
			ctx, c := explore.NewContext(), make(chan struct{}, 1)
			explore.Send(c)
			ctx.Cancel()
			if !explore.Receive(c, ctx.Done()) {
				explore.Failf("took done")
			}
		},
		"AfterFunc panicked: too late to stop": func() {
			ctx := explore.NewContext()
			explore.Go("canceller", ctx.Cancel)
			ctx.OnCancel(func() { panic("too late to stop") })()
		},
		"livelock": func() {
			for {
				explore.Await("spin", nil)
			}
		},
		"unlock of an unlocked mutex": func() { new(explore.Mutex).Unlock() },
		"send on a full channel":      func() { explore.Send(make(chan struct{})) },
		"lock blocks in Atomically": func() {
			var mu explore.Mutex
			mu.Lock()
			explore.Atomically(mu.Lock)
		},
		"not deterministic": func() {
			runs++
			for range runs + 1 {
				explore.Go("g", func() {})
			}
		},
	} {
		_, err := explore.Explore(explore.Unbounded, scenario)
		assert.ErrorContains(t, err, reason)
	}
}
