package structures_test

import (
	"context"
	"sync/atomic"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"

	"github.com/autosynch/monitors/internal/test/contract"
	"github.com/autosynch/monitors/internal/test/testkit"
	"github.com/autosynch/monitors/structures"
)

func startParty(ctx context.Context, b *structures.Barrier) *testkit.Call {
	return testkit.Start(func() error { return b.Wait(ctx) })
}

func TestBarrierWakesEachPartyOnceARound(t *testing.T) {
	for _, parties := range []int{1, 2, 256} {
		b := structures.NewBarrier(parties)
		for round := 1; round <= 3; round++ {
			synctest.Test(t, func(t *testing.T) {
				var calls []*testkit.Call
				for range parties - 1 {
					calls = append(calls, startParty(t.Context(), b))
				}
				assert.Equal(t, context.Canceled, b.Wait(testkit.Cancelled()), "a done context completes no round")
				synctest.Wait()
				assert.Equal(t, parties-1, b.Snapshot().Stats.Waiting)
				assert.NoError(t, b.Wait(t.Context()))
				for _, call := range calls {
					assert.NoError(t, call.Err())
				}
			})
			stats := b.Snapshot().Stats
			assert.EqualValues(t, round*(parties-1), stats.Wakeups)
			assert.LessOrEqual(t, stats.Evaluations, uint64(8*round*parties))
		}
		testkit.RunActors(parties, 0, func(*testkit.Actor) { assert.NoError(t, b.Wait(t.Context()), "outside a bubble") })
	}
}

func TestCancelledPartyWithdraws(t *testing.T) {
	for range 50 {
		synctest.Test(t, func(t *testing.T) {
			b := structures.NewBarrier(2)
			ctx, cancel := context.WithCancel(t.Context())
			quitter := startParty(ctx, b)
			stayer := testkit.Start(func() error {
				cancel() // The quitter may not have noticed yet.
				return b.Wait(t.Context())
			})
			assert.Equal(t, context.Canceled, quitter.Err())
			assert.True(t, stayer.Blocked())
			assert.NoError(t, b.Wait(t.Context()))
			assert.NoError(t, stayer.Err())
		})
	}
}

func TestCountedPartyCannotWithdraw(t *testing.T) {
	for range 50 {
		synctest.Test(t, func(t *testing.T) {
			b := structures.NewBarrier(2)
			ctx, cancel := context.WithCancel(t.Context())
			first := startParty(ctx, b)
			assert.NoError(t, b.Wait(t.Context()))
			cancel()
			assert.NoError(t, first.Err())
		})
	}
}

func TestBarrierTimeoutsLeaveNothing(t *testing.T) {
	b := structures.NewBarrier(1000)
	wait := func(ctx context.Context, _ int) error { return b.Wait(ctx) }
	contract.TimeoutsLeaveNothing(t, contract.Gate{Wait: wait, Snapshot: b.Snapshot}, 20_000)
}

func TestBarrierStress(t *testing.T) {
	const parties = 6
	synctest.Test(t, func(t *testing.T) {
		b := structures.NewBarrier(parties)
		var arrived [200]atomic.Int32
		testkit.RunActors(parties, 1, func(a *testkit.Actor) {
			for round := range arrived {
				a.Pause()
				arrived[round].Add(1)
				assert.NoError(t, a.Persist(b.Wait))
				assert.EqualValues(t, parties, arrived[round].Load())
			}
		})
		assert.NotZero(t, b.Snapshot().Stats.Cancellations)
	})
}

func TestBarrierResize(t *testing.T) {
	for _, parties := range []int{1, 2} {
		synctest.Test(t, func(t *testing.T) {
			b := structures.NewBarrier(3)
			first, second := startParty(t.Context(), b), startParty(t.Context(), b)
			assert.PanicsWithValue(t, "structures: number of barrier parties is not positive", func() { b.Resize(0) })
			b.Resize(4)
			b.Resize(3)
			assert.True(t, first.Blocked() && second.Blocked())
			b.Resize(parties) // The third party has left for good.
			assert.NoError(t, first.Err())
			assert.NoError(t, second.Err())
			assert.Equal(t, parties > 1, startParty(t.Context(), b).Blocked(), "the next round")
		})
	}
}

func TestClosedBarrierFailsAllButACompleteRound(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b := structures.NewBarrier(2)
		counted := startParty(t.Context(), b)
		assert.NoError(t, b.Wait(t.Context()))
		waiting := startParty(t.Context(), b)
		b.Close()
		b.Close()
		b.Resize(1)
		assert.NoError(t, counted.Err())
		assert.ErrorIs(t, waiting.Err(), structures.ErrClosed)
		assert.ErrorIs(t, b.Wait(t.Context()), structures.ErrClosed)
		assert.Equal(t, context.Canceled, b.Wait(testkit.Cancelled()))
	})
}
