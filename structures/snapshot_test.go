package structures_test

import (
	"context"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/internal/test/testkit"
	"github.com/autosynch/monitors/structures"
)

func assertWaiters(t *testing.T, s autosynch.Snapshot, want ...string) {
	t.Helper()
	var got []string
	for _, w := range s.Waiters {
		got = append(got, w.Predicate)
		assert.Empty(t, w.Values)
	}
	assert.Equal(t, want, got)
}

func TestSnapshotsSayWhatIsWanted(t *testing.T) {
	for name, want := range map[string]string{
		"Queue.Put":          "wants to put; 1 of 1 queued",
		"PriorityQueue.Take": "wants to take; 0 queued",
		"Semaphore":          "wants 2; 2 of 2 held",
		"Semaphore, barging": "wants 2; 2 of 2 held",
		"Semaphore.Drain":    "drains; 1 of 1 held",
		"Watermark":          "wants 1; stands at 0",
		"Sequencer":          "has turn 1; turn 0 was given to neither Do nor Skip",
		"Latch":              "waits for the latch to open; 1 to count down",
	} {
		synctest.Test(t, func(t *testing.T) {
			g := gates[name]()
			testkit.Start(func() error { return g.Wait(t.Context(), 0) })
			assertWaiters(t, g.Snapshot(), want)
		})
	}
}

func TestSnapshotsSayWhatIsInTheWay(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx := t.Context()
		sem := structures.NewSemaphore(4, structures.WaitForResize())
		sem.TryAcquire(3)
		for _, n := range []int64{2, 1, 5} {
			startAcquire(ctx, sem, n)
		}
		assertWaiters(t, sem.Snapshot(),
			"wants 2; 3 of 4 held", "wants 1, behind an earlier call; 3 of 4 held", "wants 5, more than the size; 3 of 4 held")

		b := structures.NewBarrier(3)
		startParty(ctx, b)
		assertWaiters(t, b.Snapshot(), "waits for the other parties; 1 of 3 have arrived")

		var q sequencer
		startTurn(context.Background(), &q, 0, func() { <-ctx.Done() })
		startTurn(ctx, &q, 2, func() {})
		assertWaiters(t, q.Snapshot(), "has turn 2; turn 0 is running")

		var w structures.Watermark[string]
		w.Advance("a = b")
		w.Notify(ctx, "z || closed")
		assertWaiters(t, w.Snapshot(), `wants "z || closed"; stands at "a = b"`)

		var km structures.KeyedMutex[string]
		must(km.Lock(ctx, "a"))
		startLock(ctx, &km, "a")
		assert.Contains(t, km.Snapshot().String(), `waits until its key is unlocked (key = "a")`)
	})
}
