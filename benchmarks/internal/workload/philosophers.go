package workload

import (
	"context"
	"sync"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/benchmarks/internal/load"
	"github.com/autosynch/monitors/philosophers"
)

// Philosophers seats n goroutines, each of which picks up both forks at once.
var Philosophers = define(Suite{
	Name: "Philosophers", Title: "Dining philosophers", Sizes: paperSizes,
	Loaded: working(Setting{N: 8, Work: us}, Setting{N: 32, Work: us}, Setting{N: 4096, Work: us}), Peers: paperPeers, SameOrder: Ordered,
	Op: "one meal, which is the work",
}, drivePhilosophers, []impl[dinner]{
	{Explicit, plainOnly, func(n int) dinner {
		d := &explicitDinner{forks: make(forks, n)}
		d.forksFree = d.newConds(n)
		return d
	}},
	{AutoSynch, plainOnly, newTableDinner},
	{TaggedByFork, plainOnly, newEqDinner},
	{Untagged, plainOnly, func(n int) dinner {
		return &autoDinner{autosynch.New(make(forks, n)), funcs(n, func(seat int) func(*forks) bool {
			return func(f *forks) bool { return f.free(seat) }
		})}
	}},
	{Baseline, plainOnly, func(n int) dinner { return &baselineDinner{forks: make(forks, n)} }},
	{Channel, plainOnly, func(n int) dinner { return channelDinner(mailboxes[struct{}](n)) }},
	{Package, plainOnly, func(n int) dinner { return philosophers.NewTable(n) }},
	{Ordered, plainOnly, newOrderedDinner},
})

// TaggedByFork names the monitor with an Eq expression for each fork.
const TaggedByFork = "AutoSynch-Eq"

type dinner interface {
	Eat(ctx context.Context, seat int, eat func()) error
}

func drivePhilosophers(r *load.Run, d dinner) {
	uses := make([]int64, r.N) // by fork, and guarded by it
	team := r.Go(r.N, func(w *load.Worker) {
		left, right := &uses[w.ID], &uses[rightOf(w.ID, r.N)]
		eat := func() {
			w.EndWait()
			*left++
			*right++
			w.Work()
		}
		for more := true; more; more = w.Next() {
			w.BeginWait()
			must(d.Eat(w.Ctx, w.ID, eat))
		}
	})
	r.Measure()
	team.Wait()
	for seat, w := range team.Workers {
		right := rightOf(seat, r.N)
		r.Expect("uses of a fork", uses[right], w.Ops()+team.Workers[right].Ops())
	}
}

func rightOf(seat, seats int) int {
	if seat == seats-1 {
		return 0
	}
	return seat + 1
}

func leftOf(seat, seats int) int {
	if seat == 0 {
		return seats - 1
	}
	return seat - 1
}

// forks says which are in use. A seat has the fork of its own number and the next.
type forks []bool

func (f forks) free(seat int) bool { return !f[seat] && !f[rightOf(seat, len(f))] }

func (f forks) set(seat int, inUse bool) { f[seat], f[rightOf(seat, len(f))] = inUse, inUse }

type explicitDinner struct {
	manual
	forks     forks
	forksFree []sync.Cond // by seat
}

func (d *explicitDinner) Eat(_ context.Context, seat int, eat func()) error {
	d.Lock()
	for d.test(!d.forks.free(seat)) {
		d.wait(&d.forksFree[seat])
	}
	d.forks.set(seat, true)
	d.Unlock()
	eat()
	left, right := leftOf(seat, len(d.forks)), rightOf(seat, len(d.forks))
	d.Lock()
	d.forks.set(seat, false)
	leftCan, rightCan := d.forks.free(left), d.forks.free(right)
	d.Unlock()
	if leftCan {
		d.forksFree[left].Signal()
	}
	if rightCan {
		d.forksFree[right].Signal()
	}
	return nil
}

type baselineDinner struct {
	broadcaster
	forks forks
}

func (d *baselineDinner) Eat(_ context.Context, seat int, eat func()) error {
	d.Lock()
	for d.test(!d.forks.free(seat)) {
		d.sleep()
	}
	d.forks.set(seat, true)
	d.Unlock()
	eat()
	d.Lock()
	d.forks.set(seat, false)
	d.leave(true)
	return nil
}

type autoDinner struct {
	*autosynch.Monitor[forks]
	canEat []autosynch.Predicate[forks] // by seat
}

// newEqDinner has an expression for each fork, as the paper's tagging would. An
// exit evaluates all those that are waited on.
func newEqDinner(n int) dinner {
	free := make([]autosynch.Predicate[forks], n)
	for fork := range free {
		free[fork] = autosynch.Eq(func(f *forks) bool { return (*f)[fork] }).Is(false)
	}
	d := &autoDinner{Monitor: autosynch.New(make(forks, n))}
	for seat := range n {
		d.canEat = append(d.canEat, free[seat].And(free[rightOf(seat, n)]))
	}
	return d
}

func (d *autoDinner) Eat(ctx context.Context, seat int, eat func()) error {
	if err := d.When(ctx, d.canEat[seat], func(f *forks) { f.set(seat, true) }); err != nil {
		return err
	}
	eat()
	d.Enter().set(seat, false)
	d.Exit()
	return nil
}

type forkTable = autosynch.Table[int, bool]

var forkInUse = autosynch.EqTable(func(t *forkTable) *forkTable { return t })

// In a tableDinner, an exit looks only at those who wait for a fork that it wrote.
type tableDinner struct {
	autosynch.Monitor[forkTable]
	canEat []autosynch.Predicate[forkTable] // by seat
}

func newTableDinner(n int) dinner {
	d := new(tableDinner)
	for seat := range n {
		d.canEat = append(d.canEat, forkInUse.At(seat).Is(false).And(forkInUse.At(rightOf(seat, n)).Is(false)))
	}
	return d
}

func (d *tableDinner) Eat(ctx context.Context, seat int, eat func()) error {
	set := func(t *forkTable, inUse bool) {
		t.Set(seat, inUse)
		t.Set(rightOf(seat, len(d.canEat)), inUse)
	}
	if err := d.When(ctx, d.canEat[seat], func(t *forkTable) { set(t, true) }); err != nil {
		return err
	}
	eat()
	set(d.Enter(), false)
	d.Exit()
	return nil
}

// A channelDinner cannot take two forks at once, so it takes the lower first.
type channelDinner []chan struct{}

func (d channelDinner) Eat(_ context.Context, seat int, eat func()) error {
	right := rightOf(seat, len(d))
	lower, higher := d[min(seat, right)], d[max(seat, right)]
	lower <- struct{}{}
	higher <- struct{}{}
	eat()
	<-higher
	<-lower
	return nil
}
