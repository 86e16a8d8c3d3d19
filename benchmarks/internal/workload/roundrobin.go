package workload

import (
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/benchmarks/internal/load"
)

// RoundRobin has n goroutines enter in a fixed order.
var RoundRobin = define(Suite{
	Name: "RoundRobin", Title: "Round robin", Sizes: rotaSizes,
	Loaded: working(saturatedBesideBusy), Peers: paperPeers,
	Op: "one turn, and then the work",
}, driveRoundRobin, rotas)

// ShuffledTurns changes the order on each lap. In a fixed order the oldest
// waiter is always next, so even a search without tags ends at its first try.
var ShuffledTurns = define(Suite{
	Name: "ShuffledTurns", Title: "Round robin, shuffled", Sizes: rotaSizes,
	Loaded: working(), Peers: paperPeers,
	Op: "one turn, and then the work; the order changes on each lap",
}, driveShuffledTurns, rotas)

// The paper measures what tags save at 128.
var rotaSizes = []int{2, 8, 128, Crowd, 4096}

var rotas = []impl[rota]{
	{Explicit, plainOnly, newExplicitRota},
	{AutoSynch, plainOnly, func(int) rota { return &autoRota{Monitor: autosynch.New(0)} }},
	{Untagged, plainOnly, func(n int) rota {
		return &autoRota{autosynch.New(0), funcs(n, func(id int) func(*int) bool {
			return func(turn *int) bool { return *turn == id }
		})}
	}},
	{Baseline, plainOnly, func(int) rota { return new(baselineRota) }},
	{Channel, plainOnly, func(n int) rota {
		c := channelRota(mailboxes[struct{}](n))
		c[0] <- struct{}{}
		return c
	}},
}

// A rota gives the first turn to worker zero.
type rota interface {
	// take waits for w's turn, and passes it to the worker that use returns.
	take(w *load.Worker, use func() (next int))
}

func driveRoundRobin(r *load.Run, x rota) {
	order := make([]int, r.N)
	for id := range order {
		order[id] = id
	}
	driveTurns(r, x, order)
}

func driveShuffledTurns(r *load.Run, x rota) {
	const laps = 16
	var order []int
	random := rand.New(rand.NewPCG(1, 1))
	for range laps {
		order = append(order, random.Perm(r.N)...)
	}
	order[slices.Index(order, 0)], order[0] = order[0], 0
	driveTurns(r, x, order)
}

// driveTurns repeats order, which must begin with worker zero.
func driveTurns(r *load.Run, x rota, order []int) {
	// Whoever has the turn owns these.
	step, present, gone := 0, r.N, make([]bool, r.N)
	body := func(w *load.Worker) {
		more := true
		use := func() int {
			w.EndWait()
			r.Expect("worker that has the turn", int64(w.ID), int64(order[step]))
			more = w.Next()
			if !more {
				gone[w.ID] = true
				present--
			}
			for {
				step++
				if step == len(order) {
					step = 0
				}
				if next := order[step]; !gone[next] || present == 0 {
					return next
				}
			}
		}
		for more {
			w.BeginWait()
			x.take(w, use)
			w.Work()
		}
	}
	first, rest := r.Go(1, body), r.Park(r.N-1, body)
	r.Measure()
	first.Wait()
	rest.Wait()
}

type explicitRota struct {
	manual
	turn   int
	called []sync.Cond // by worker
}

func newExplicitRota(n int) rota {
	x := new(explicitRota)
	x.called = x.newConds(n)
	return x
}

func (x *explicitRota) take(w *load.Worker, use func() int) {
	x.Lock()
	for x.test(x.turn != w.ID) {
		x.wait(&x.called[w.ID])
	}
	next := use()
	x.turn = next
	x.Unlock()
	x.called[next].Signal()
}

type baselineRota struct {
	broadcaster
	turn int
}

func (x *baselineRota) take(w *load.Worker, use func() int) {
	x.Lock()
	for x.test(x.turn != w.ID) {
		x.sleep()
	}
	x.turn = use()
	x.leave(true)
}

var whoseTurn = autosynch.Eq(func(turn *int) int { return *turn })

type autoRota struct {
	*autosynch.Monitor[int]
	untagged []autosynch.Predicate[int] // by worker, or nil
}

func (x *autoRota) take(w *load.Worker, use func() int) {
	pass := func(turn *int) { *turn = use() }
	if x.untagged != nil {
		must(x.When(w.Ctx, x.untagged[w.ID], pass))
		return
	}
	must(x.When(w.Ctx, whoseTurn.Is(w.ID), pass))
}

type channelRota []chan struct{}

func (c channelRota) take(w *load.Worker, use func() int) {
	<-c[w.ID]
	c[use()] <- struct{}{}
}
