package workload

import (
	"context"

	"github.com/jackc/puddle/v2"

	"github.com/autosynch/monitors/benchmarks/internal/load"
	"github.com/autosynch/monitors/structures"
)

// Pool has n goroutines share four resources.
var Pool = define(Suite{
	Name: "Pool", Title: "Pool", Sizes: structureSizes, Peers: poolPeers, Op: "one loan of one of 4 resources",
}, limit{size: 4}.drivePool, pools(4))

// PoolHeld is SemaphoreHeld with resources for permits.
var PoolHeld = define(Suite{
	Name: "PoolHeld", Title: "Pool around work", Sizes: []int{Crowd}, Loaded: working(), Peers: poolPeers,
	Op: "one of 10 resources, held during the work",
}, aroundWork.drivePool, pools(aroundWork.size))

// PoolLimiter is SemaphoreLimiter with resources for permits.
var PoolLimiter = define(Suite{
	Name: "PoolLimiter", Title: "Pool around sleeps", Loaded: sleepers, Peers: poolPeers,
	Op: "one of 200 resources, held during the work and a sleep of 1 ms", stretch: SemaphoreLimiter.stretch,
}, aroundSleeps.drivePool, pools(aroundSleeps.size))

var poolPeers = []string{Puddle, Channel}

func pools(size int) []impl[lender] {
	return []impl[lender]{
		{Package, bothContexts, func(int) lender { return packagePool{structures.NewPool(size, newResource, nil)} }},
		{Puddle, bothContexts, func(int) lender {
			p, err := puddle.NewPool(&puddle.Config[*resource]{Constructor: newResource, Destructor: func(*resource) {}, MaxSize: int32(size)})
			must(err)
			return puddlePool{p}
		}},
		{Channel, bothContexts, func(int) lender {
			p := make(channelPool, size)
			for range size {
				p <- new(resource)
			}
			return p
		}},
	}
}

type resource struct{ uses int64 }

func newResource(context.Context) (*resource, error) { return new(resource), nil }

type lender interface {
	lend(ctx context.Context, use func(*resource))
}

func (l limit) drivePool(r *load.Run, p lender) {
	// The driver borrows everything, so that all workers begin in the queue.
	var (
		team   *load.Team
		all    []*resource
		borrow func(*resource)
	)
	borrow = func(x *resource) {
		all = append(all, x)
		if len(all) < l.size {
			p.lend(context.Background(), borrow)
			return
		}
		team = r.Park(r.N, func(w *load.Worker) {
			use := func(x *resource) {
				w.EndWait()
				x.uses++
				l.stay(w)
			}
			for more := true; more; more = w.Next() {
				w.BeginWait()
				p.lend(w.Ctx, use)
			}
		})
	}
	p.lend(context.Background(), borrow)
	r.Measure()
	team.Wait()
	var uses int64
	for _, x := range all {
		uses += x.uses
	}
	r.Expect("uses of the resources", uses, r.Ops())
}

type packagePool struct{ *structures.Pool[*resource] }

func (p packagePool) lend(ctx context.Context, use func(*resource)) {
	lease, err := p.Acquire(ctx)
	must(err)
	use(lease.Value())
	lease.Release()
}

type puddlePool struct{ *puddle.Pool[*resource] }

func (p puddlePool) lend(ctx context.Context, use func(*resource)) {
	held, err := p.Acquire(ctx)
	must(err)
	use(held.Value())
	held.Release()
}

// A channelPool is filled beforehand, and never replaces a resource.
type channelPool chan *resource

func (p channelPool) lend(ctx context.Context, use func(*resource)) {
	x, err := receive(ctx, p)
	must(err)
	use(x)
	p <- x
}
