package workload

import (
	"context"

	"go.etcd.io/etcd/pkg/v3/wait"

	"github.com/autosynch/monitors/benchmarks/internal/load"
	"github.com/autosynch/monitors/structures"
)

// Etcd names etcd's WaitTime as a mechanism.
const Etcd = "etcd"

// Watermark has n goroutines wait for distinct marks. Each, once released,
// raises the mark by one and waits again, n further on.
var Watermark = define(Suite{
	Name: "Watermark", Title: "Watermark", Sizes: []int{1, 2, 256, 4096, 10000},
	Loaded: working(), Peers: []string{Etcd, Broadcast},
	Op:   "one advance, which releases one waiter, and then the work",
	omit: func(k Key) bool { return k.N > 4096 && k.Cancellable || k.Busy > 0 && k.Impl == Broadcast },
}, driveSequence, []impl[sequence]{
	{Package, bothContexts, func(int) sequence { return new(packageWatermark) }},
	{Etcd, bothContexts, func(int) sequence { return etcdWatermark{wait.NewTimeList()} }},
	{Broadcast, bothContexts, func(int) sequence {
		m := new(condWatermark)
		m.changed.L = &m.Mutex
		return m
	}},
})

// A sequence calls f for turns 0, 1, 2 and so on, one at a time.
type sequence interface {
	Do(ctx context.Context, turn uint64, f func()) error
}

func driveSequence(r *load.Run, s sequence) {
	var next uint64
	body := func(w *load.Worker) {
		turn, more := uint64(w.ID), true
		use := func() {
			w.EndWait()
			r.Expect("turn", int64(turn), int64(next))
			next++
			more = w.Next() // Inside the turn, so that all who follow stop too.
		}
		for ; more; turn += uint64(r.N) {
			w.BeginWait()
			must(s.Do(w.Ctx, turn, use))
			w.Work()
		}
	}
	first, rest := r.Go(1, body), r.Park(r.N-1, body)
	r.Measure()
	first.Wait()
	rest.Wait()
}

type packageWatermark struct{ structures.Watermark[uint64] }

func (m *packageWatermark) Do(ctx context.Context, turn uint64, f func()) error {
	if err := m.Wait(ctx, turn); err != nil {
		return err
	}
	f()
	m.Advance(turn + 1)
	return nil
}

type etcdWatermark struct{ wait.WaitTime }

func (m etcdWatermark) Do(ctx context.Context, turn uint64, f func()) error {
	if err := await(ctx, m.Wait(turn)); err != nil {
		return err
	}
	f()
	m.Trigger(turn + 1)
	return nil
}

type condWatermark struct {
	broadcaster
	mark uint64
}

func (m *condWatermark) Do(ctx context.Context, turn uint64, f func()) error {
	m.Lock()
	err := m.waitWhile(ctx, &m.changed, func() bool { return m.mark < turn })
	m.Unlock()
	if err != nil {
		return err
	}
	f()
	m.Lock()
	m.mark = turn + 1
	m.leave(true)
	return nil
}
