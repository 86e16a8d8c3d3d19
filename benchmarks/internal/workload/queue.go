package workload

import (
	"context"
	"runtime"

	"github.com/puzpuzpuz/xsync/v3"

	"github.com/autosynch/monitors/benchmarks/internal/load"
	"github.com/autosynch/monitors/structures"
)

// Queue is the bounded buffer's workload, beside other people's queues.
var Queue = define(Suite{
	Name: "Queue", Title: "Queue", Sizes: structureSizes,
	Loaded: working(saturatedBesideBusy), Peers: queuePeers,
	Op: BoundedBuffer.Op,
}, driveQueue, queues)

// FanOut has one producer feed n consumers.
var FanOut = define(Suite{
	Name: "FanOut", Title: "Queue, one producer", Sizes: []int{64, 128},
	Loaded: workingAt(64, 2*us, Setting{N: 64, Work: UsualWork}), Peers: queuePeers,
	Op:   "one item put and taken; capacity 64, one more goroutine produces, with a quarter of the work",
	omit: func(k Key) bool { return k.Impl == STM },
}, func(r *load.Run, q queue) { driveQueueWith(r, q, 1, r.N, 4) }, queues)

var queuePeers = []string{Channel, ChannelTryFirst, XSync, STM}

var queues = []impl[queue]{
	{Package, bothContexts, func(int) queue { return structures.NewQueue[int](queueCapacity) }},
	{Channel, bothContexts, func(int) queue { return make(channelQueue, queueCapacity) }},
	{ChannelTryFirst, cancellableOnly, func(int) queue { return make(eagerChannelQueue, queueCapacity) }},
	{XSync, plainOnly, func(int) queue { return newSpinningQueue(queueCapacity) }},
	{STM, plainOnly, func(int) queue { return newSTMBuffer(queueCapacity) }},
}

// An eagerChannelQueue avoids the full select when it need not wait.
type eagerChannelQueue chan int

func (c eagerChannelQueue) Put(ctx context.Context, v int) error {
	select {
	case c <- v:
		return nil
	default:
		return send(ctx, c, v)
	}
}

func (c eagerChannelQueue) Take(ctx context.Context) (int, error) {
	select {
	case v := <-c:
		return v, nil
	default:
		return receive(ctx, c)
	}
}

// A spinningQueue cannot block, so it yields and tries again, as xsync advises.
type spinningQueue struct{ q *xsync.MPMCQueueOf[int] }

func newSpinningQueue(capacity int) queue { return spinningQueue{xsync.NewMPMCQueueOf[int](capacity)} }

func (s spinningQueue) Put(ctx context.Context, v int) error {
	for !s.q.TryEnqueue(v) {
		if err := ctx.Err(); err != nil {
			return err
		}
		runtime.Gosched()
	}
	return nil
}

func (s spinningQueue) Take(ctx context.Context) (int, error) {
	for {
		if v, ok := s.q.TryDequeue(); ok {
			return v, nil
		}
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		runtime.Gosched()
	}
}
