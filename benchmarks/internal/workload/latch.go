package workload

import (
	"context"
	"sync"
	"sync/atomic"

	"github.com/autosynch/monitors/benchmarks/internal/load"
	"github.com/autosynch/monitors/structures"
)

// Latch has n goroutines count a latch down and wait for it, and then a new one.
var Latch = define(Suite{
	Name: "Latch", Title: "Latch", Sizes: structureSizes,
	Loaded: working(), Peers: []string{Channel, waitGroup},
	Op: "one count down and wait, and then the work; each round has a new latch",
}, driveMeetings, []impl[meeting]{
	{Package, bothContexts, latches(func(n int) latch { return structures.NewLatch(n) })},
	{Channel, bothContexts, latches(func(n int) latch {
		l := &channelLatch{open: make(chan struct{})}
		l.count.Store(int64(n))
		return l
	})},
	{waitGroup, plainOnly, latches(func(n int) latch {
		l := new(waitGroupLatch)
		l.group.Add(n)
		return l
	})},
})

const waitGroup = "WaitGroup"

type latch interface {
	CountDown()
	Wait(ctx context.Context) error
}

// In a latchChain, worker zero makes the next round's latch before it counts down.
type latchChain struct {
	newLatch func() latch
	byParity [2]latch
}

func latches(newLatch func(n int) latch) func(n int) meeting {
	return func(n int) meeting {
		return &latchChain{func() latch { return newLatch(n) }, [2]latch{newLatch(n)}}
	}
}

func (c *latchChain) meet(w *load.Worker) error {
	parity := w.Ops() & 1
	l := c.byParity[parity]
	if w.ID == 0 {
		c.byParity[1-parity] = c.newLatch()
	}
	l.CountDown()
	return l.Wait(w.Ctx)
}

type channelLatch struct {
	count atomic.Int64
	open  chan struct{}
}

func (l *channelLatch) CountDown() {
	if l.count.Add(-1) == 0 {
		close(l.open)
	}
}

func (l *channelLatch) Wait(ctx context.Context) error { return await(ctx, l.open) }

type waitGroupLatch struct{ group sync.WaitGroup }

func (l *waitGroupLatch) CountDown() { l.group.Done() }

func (l *waitGroupLatch) Wait(context.Context) error {
	l.group.Wait()
	return nil
}
