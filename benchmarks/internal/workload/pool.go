package workload

import (
	"context"

	"github.com/jackc/puddle/v2"

	"github.com/autosynch/monitors/benchmarks/internal/load"
	"github.com/autosynch/monitors/structures"
)

// Pool has n goroutines share four resources.
var Pool = define(Suite{
	Name: "Pool", Title: "Pool", Sizes: structureSizes, Op: "one loan of one of 4 resources",
}, drivePool, []impl[lender]{
	{Package, bothContexts, func(int) lender { return packagePool{structures.NewPool(poolSize, newResource, nil)} }},
	{"puddle", bothContexts, func(int) lender {
		p, err := puddle.NewPool(&puddle.Config[*resource]{Constructor: newResource, Destructor: func(*resource) {}, MaxSize: poolSize})
		must(err)
		return puddlePool{p}
	}},
	{Channel, bothContexts, func(int) lender {
		p := make(channelPool, poolSize)
		for range poolSize {
			p <- new(resource)
		}
		return p
	}},
})

const poolSize = 4

type resource struct{ uses int64 }

func newResource(context.Context) (*resource, error) { return new(resource), nil }

type lender interface {
	lend(ctx context.Context, use func(*resource))
}

func drivePool(r *load.Run, p lender) {
	use := func(x *resource) { x.uses++ }
	// The driver borrows everything, so that all workers begin in the queue.
	var (
		team   *load.Team
		all    []*resource
		borrow func(*resource)
	)
	borrow = func(x *resource) {
		if all = append(all, x); len(all) < poolSize {
			p.lend(context.Background(), borrow)
			return
		}
		team = r.Park(r.N, func(w *load.Worker) {
			for more := true; more; more = w.Next() {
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
