package workload

import (
	"context"
	"math"
	"sync"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/benchmarks/internal/load"
	"github.com/autosynch/monitors/structures"
)

// BoundedBuffer has n/2 producers and n/2 consumers.
var BoundedBuffer = define(Suite{
	Name: "BoundedBuffer", Title: "Bounded buffer", Sizes: paperSizes,
	Loaded: working(), Peers: paperPeers,
	Op: "one item put and taken; capacity 64, half the goroutines produce, and both sides work",
}, driveQueue, []impl[queue]{
	{Explicit, plainOnly, newExplicitBuffer},
	{AutoSynch, plainOnly, func(int) queue {
		return newAutoBuffer(
			autosynch.Threshold(func(s *items) int { return s.Free() }).Above(0),
			autosynch.Threshold(func(s *items) int { return s.Len() }).Above(0))
	}},
	{Untagged, plainOnly, func(int) queue {
		return newAutoBuffer(
			autosynch.Func(func(s *items) bool { return s.Free() > 0 }),
			autosynch.Func(func(s *items) bool { return s.Len() > 0 }))
	}},
	{Baseline, plainOnly, func(int) queue { return &baselineBuffer{items: newItems(queueCapacity)} }},
	{Channel, plainOnly, func(int) queue { return make(channelQueue, queueCapacity) }},
	{Package, plainOnly, func(int) queue { return structures.NewQueue[int](queueCapacity) }},
})

const (
	queueCapacity = 64
	// lastItem sends a consumer home. It also comes last out of a priority queue.
	lastItem = math.MaxInt
)

type queue interface {
	Put(ctx context.Context, v int) error
	Take(ctx context.Context) (int, error)
}

func driveQueue(r *load.Run, q queue) {
	if r.N > 1 {
		driveQueueWith(r, q, r.N/2, r.N/2, 1)
		return
	}
	driveRoundTrips(r, putDrawn(q), func(w *load.Worker) int64 {
		v, err := q.Take(w.Ctx)
		must(err)
		return int64(v)
	})
}

func putDrawn(q queue) func(*load.Worker) int64 {
	return func(w *load.Worker) int64 {
		v := w.Draw(1024) + 1
		must(q.Put(w.Ctx, v))
		return int64(v)
	}
}

func driveQueueWith(r *load.Run, q queue, producers, consumers, part int) {
	team := r.Go(consumers, func(w *load.Worker) {
		for ; ; w.Next() {
			w.BeginWait()
			v, err := q.Take(w.Ctx)
			w.EndWait()
			must(err)
			if v == lastItem {
				return
			}
			w.Tally += int64(v)
			w.Work()
		}
	})
	sent := produce(r, producers, part, putDrawn(q))
	for range consumers {
		must(q.Put(context.Background(), lastItem))
	}
	r.Expect("sum of the items taken", team.Wait(), sent)
}

// produce measures while n producers call put, and returns the sum of its
// results. Before each call a producer does 1/part of a consumer's work.
func produce(r *load.Run, n, part int, put func(*load.Worker) int64) int64 {
	producers := r.Assist(n, func(w *load.Worker) {
		for more := true; more; more = w.Next() {
			w.WorkPart(part)
			w.Tally += put(w)
		}
	})
	r.Measure()
	return producers.Wait()
}

// driveRoundTrips has one goroutine take what it has just put.
func driveRoundTrips(r *load.Run, put, take func(*load.Worker) int64) {
	w := r.NewWorker()
	r.Alone(func(n int) {
		for range n {
			w.Tally += put(w) - take(w)
		}
	})
	r.Expect("items put less items taken", w.Tally, 0)
}

type explicitBuffer struct {
	manual
	items             items
	notFull, notEmpty *sync.Cond
}

func newExplicitBuffer(int) queue {
	b := &explicitBuffer{items: newItems(queueCapacity)}
	b.notFull, b.notEmpty = b.newCond(), b.newCond()
	return b
}

func (b *explicitBuffer) Put(_ context.Context, v int) error {
	b.Lock()
	for b.test(b.items.Free() == 0) {
		b.wait(b.notFull)
	}
	b.items.Push(v)
	b.Unlock()
	b.notEmpty.Signal()
	return nil
}

func (b *explicitBuffer) Take(context.Context) (int, error) {
	b.Lock()
	for b.test(b.items.Len() == 0) {
		b.wait(b.notEmpty)
	}
	v := b.items.Pop()
	b.Unlock()
	b.notFull.Signal()
	return v, nil
}

type baselineBuffer struct {
	broadcaster
	items items
}

func (b *baselineBuffer) Put(_ context.Context, v int) error {
	b.Lock()
	for b.test(b.items.Free() == 0) {
		b.sleep()
	}
	b.items.Push(v)
	b.leave(true)
	return nil
}

func (b *baselineBuffer) Take(context.Context) (int, error) {
	b.Lock()
	for b.test(b.items.Len() == 0) {
		b.sleep()
	}
	v := b.items.Pop()
	b.leave(true)
	return v, nil
}

type autoBuffer struct {
	*autosynch.Monitor[items]
	notFull, notEmpty autosynch.Predicate[items]
}

func newAutoBuffer(notFull, notEmpty autosynch.Predicate[items]) queue {
	return &autoBuffer{autosynch.New(newItems(queueCapacity)), notFull, notEmpty}
}

func (b *autoBuffer) Put(ctx context.Context, v int) error {
	return b.When(ctx, b.notFull, func(s *items) { s.Push(v) })
}

func (b *autoBuffer) Take(ctx context.Context) (v int, err error) {
	err = b.When(ctx, b.notEmpty, func(s *items) { v = s.Pop() })
	return v, err
}

type channelQueue chan int

func (c channelQueue) Put(ctx context.Context, v int) error  { return send(ctx, c, v) }
func (c channelQueue) Take(ctx context.Context) (int, error) { return receive(ctx, c) }
