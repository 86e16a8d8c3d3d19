package structures_test

import (
	"context"
	"runtime"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"

	"github.com/autosynch/monitors/internal/test/contract"
	"github.com/autosynch/monitors/internal/test/testkit"
	"github.com/autosynch/monitors/structures"
)

func barrierGate(parties int) contract.Gate {
	b := structures.NewBarrier(parties)
	wait := func(ctx context.Context, _ int) error { return b.Wait(ctx) }
	return contract.Gate{Wait: wait, Admit: func(int) { _ = b.Wait(context.Background()) }, Snapshot: b.Snapshot, Close: b.Close}
}

func TestOneCallWakesAllItself(t *testing.T) {
	const waiters = 100
	// On one processor, none of the waiters runs before the counts are read.
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	sem, q := structures.NewSemaphore(waiters), structures.NewQueue[int](1)
	sem.TryAcquire(waiters)
	growing := putGate(q)
	growing.Admit = func(int) { q.Resize(waiters + 1) }
	cases := map[string]contract.Gate{
		"Semaphore.Release": {
			Wait:     func(ctx context.Context, _ int) error { return sem.Acquire(ctx, 1) },
			Admit:    func(int) { sem.Release(waiters) },
			Snapshot: sem.Snapshot,
		},
		"Queue.Resize":  growing,
		"Barrier round": barrierGate(waiters + 1),
		"Latch":         gates["Latch"](),
	}
	for name, g := range map[string]contract.Gate{
		"Barrier": barrierGate(waiters + 1), "Semaphore": semaphoreGate(), "Watermark": gates["Watermark"](),
		"Queue.Put": gates["Queue.Put"](), "Queue.Take": gates["Queue.Take"](),
	} {
		g.Admit = func(int) { g.Close() }
		cases[name+", closed"] = g
	}
	inEach(t, cases, func(t *testing.T, g contract.Gate) {
		for i := range waiters {
			testkit.Start(func() error { return g.Wait(context.Background(), i) })
		}
		g.Admit(0)
		stats := g.Snapshot().Stats
		assert.EqualValues(t, waiters, stats.Wakeups)
		assert.Zero(t, stats.Waiting)
	})
}

func TestWaitingDoesNotAllocate(t *testing.T) {
	if testkit.Race || testkit.Checking {
		t.Skip("sync.Pool drops records under the race detector, and checking allocates")
	}
	cases := map[string]contract.Gate{"Barrier": barrierGate(2)}
	for _, name := range []string{"Queue.Put", "Queue.Take", "PriorityQueue.Take", "Semaphore", "Semaphore, barging", "Watermark"} {
		cases[name] = gates[name]()
	}
	inEach(t, cases, func(t *testing.T, g contract.Gate) {
		go func() {
			for i := 0; g.Wait(context.Background(), i) == nil; i++ {
				continue
			}
		}()
		i := 0
		assert.Zero(t, testing.AllocsPerRun(500, func() {
			synctest.Wait()
			g.Admit(i)
			i++
		}))
		assert.Greater(t, g.Snapshot().Stats.Waits, uint64(500))
		g.Close()
	})
}
