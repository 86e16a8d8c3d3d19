package workload

import (
	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/benchmarks/internal/load"
)

// Burst releases n goroutines at once, and again when all have done their work.
var Burst = define(Suite{
	Name: "Burst", Title: "Burst release", Sizes: []int{1000},
	Loaded: workingAt(1000, burstWork,
		Setting{N: 16, Work: burstWork}, Setting{N: 64, Work: burstWork},
		Setting{N: 256, Work: burstWork}, Setting{N: 2000, Work: burstWork}),
	Op:    "one goroutine released, and its work; n make a burst",
	Peers: []string{Broadcast, Channel}, stretch: func(Setting) int { return 3 },
}, driveMeetings, []impl[meeting]{
	{Package, plainOnly, newPackageBarrier},
	{Broadcast, plainOnly, newCondBarrier},
	{When, plainOnly, func(n int) meeting { return &autoBarrier{parties: n} }},
	{Channel, plainOnly, newChannelBarrier},
	{Served, plainOnly, func(n int) meeting { return &servedBarrier{autoBarrier{parties: n}} }},
	{Await, plainOnly, func(n int) meeting { return &mutexBarrier{parties: n} }},
})

const burstWork = 20 * us

// Served names a monitor whose waiters call Serve.
const Served = "Serve"

type attendance struct {
	arrived int
	round   int64
}

var roundsMet = autosynch.Threshold(func(a *attendance) int64 { return a.round })

type autoBarrier struct {
	autosynch.Monitor[attendance]
	parties int
}

func (a *attendance) arrive(parties int) {
	a.arrived++
	if a.arrived == parties {
		a.arrived, a.round = 0, a.round+1
	}
}

func (b *autoBarrier) meet(w *load.Worker) error {
	b.Do(func(a *attendance) { a.arrive(b.parties) })
	return b.When(w.Ctx, roundsMet.Above(w.Ops()), func(*attendance) {})
}

type servedBarrier struct{ autoBarrier }

func (b *servedBarrier) meet(w *load.Worker) error {
	b.Do(func(a *attendance) { a.arrive(b.parties) })
	return b.Serve(w.Ctx, roundsMet.Above(w.Ops()), func(*attendance) {})
}

type mutexBarrier struct {
	autosynch.Mutex
	attendance
	parties int
}

func (b *mutexBarrier) meet(*load.Worker) error {
	b.Lock()
	defer b.Unlock()
	round := b.round
	b.arrive(b.parties)
	b.Await(func() bool { return b.round > round })
	return nil
}
