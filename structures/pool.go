package structures

import (
	"cmp"
	"context"
	"slices"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/internal/container/line"
	"github.com/autosynch/monitors/internal/errs"
)

// A Pool lends out resources, such as connections, of which at most a fixed
// number exist. It makes them on demand and reuses the one returned last.
// Callers are served in order of arrival. Make one with [NewPool].
type Pool[T any] struct {
	m       autosynch.Monitor[stock[T]]
	size    int
	create  func(context.Context) (T, error)
	destroy func(T)

	turn   *autosynch.EqExpr[stock[T], uint64]
	closed autosynch.Predicate[stock[T]]
}

type stock[T any] struct {
	// A slot is taken from before a resource is made or lent until after it is
	// returned or destroyed. Idle resources sit in free slots.
	freeSlots int
	idle      []*resource[T]
	queue     line.Line[int]                // the slots wanted
	creating  line.Line[context.CancelFunc] // for Close to interrupt
	closed    bool
}

type resource[T any] struct {
	pool    *Pool[T]
	returns uint64 // tells the present lease from earlier ones
	value   T
}

// NewPool returns an empty pool of at most size resources. It panics unless size
// is positive and create is not nil. destroy may be nil.
//
// Both functions run in the goroutine that needs them, with no lock held. The
// context of create ends with that of the acquisition, on Close, and when create
// returns, so the resource must not keep it.
func NewPool[T any](size int, create func(context.Context) (T, error), destroy func(T)) *Pool[T] {
	mustBePositive(size, "pool size")
	if create == nil {
		panic("structures: NewPool with a nil create function")
	}
	if destroy == nil {
		destroy = func(T) {}
	}
	p := &Pool[T]{size: size, create: create, destroy: destroy}
	p.m.Do(func(s *stock[T]) { s.freeSlots = size })
	p.turn = autosynch.Eq(func(s *stock[T]) uint64 { return line.Turn(&s.queue, s.freeSlots) }).Named("turn")
	p.closed = autosynch.Func(func(s *stock[T]) bool { return s.closed }).Named("closed")
	return p
}

// Acquire waits for a resource, making one if none is idle and there is room. It
// fails with [ErrClosed] once the pool is closed, and with the error of create
// if that fails. If create fails or panics, the next caller gets to try.
func (p *Pool[T]) Acquire(ctx context.Context) (Lease[T], error) {
	mustBeMade(p.size > 0, "Pool")
	var one [1]Lease[T]
	if err := p.acquire(ctx, one[:]); err != nil {
		return Lease[T]{}, err
	}
	return one[0], nil
}

// AcquireN is [Pool.Acquire] for n resources, all or none. Any that it made
// before it failed stay in the pool. It fails with [ErrTooLarge] if n exceeds
// the pool's size, and panics if n is negative.
func (p *Pool[T]) AcquireN(ctx context.Context, n int) ([]Lease[T], error) {
	mustNotBeNegative(n, "number of pool resources")
	mustBeMade(p.size > 0, "Pool")
	if n > p.size {
		return nil, cmp.Or(errs.Ended(ctx, "structures"), ErrTooLarge)
	}
	leases := make([]Lease[T], n)
	if err := p.acquire(ctx, leases); err != nil {
		return nil, err
	}
	return leases, nil
}

func (p *Pool[T]) acquire(ctx context.Context, leases []Lease[T]) error {
	reused, err := p.reserve(ctx, leases)
	if err != nil || reused == len(leases) {
		return err
	}
	return p.fill(ctx, leases, reused)
}

// reserve takes a slot for each lease, and an idle resource for as many as it can.
func (p *Pool[T]) reserve(ctx context.Context, leases []Lease[T]) (reused int, err error) {
	n := len(leases)
	s := p.m.Enter()
	defer p.m.Exit()
	if err := errs.Ended(ctx, "structures"); err != nil {
		return 0, err
	}
	if n > 0 && (n > s.freeSlots || s.queue.Len() > 0) {
		place := s.queue.Join(n)
		defer s.queue.Leave(place)
		if err := p.m.WaitUntil(ctx, p.turn.Is(place.Ticket).Or(p.closed)); err != nil {
			return 0, err
		}
	}
	if s.closed {
		return 0, ErrClosed
	}
	s.freeSlots -= n
	for ; reused < n && len(s.idle) > 0; reused++ {
		last := len(s.idle) - 1
		leases[reused] = s.idle[last].lease()
		s.idle[last] = nil
		s.idle = s.idle[:last]
	}
	return reused, nil
}

// fill makes resources for leases[have:]. Unless it succeeds, it gives back
// every slot and resource of leases, also if create panics.
func (p *Pool[T]) fill(ctx context.Context, leases []Lease[T], have int) error {
	complete := false
	defer func() {
		if !complete {
			p.m.Do(func(s *stock[T]) { s.freeSlots += len(leases) - have })
			eachDespitePanics(slices.Clone(leases[:have]), Lease[T].Release)
		}
	}()
	for have < len(leases) {
		r, err := p.newResource(ctx)
		if r != nil {
			leases[have] = r.lease()
			have++
		}
		if err != nil {
			return err
		}
	}
	complete = true
	return nil
}

// newResource calls create. If the pool was closed meanwhile, it returns
// ErrClosed together with any resource that was made.
func (p *Pool[T]) newResource(ctx context.Context) (r *resource[T], err error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	var place *line.Place[context.CancelFunc]
	p.m.Do(func(s *stock[T]) {
		if !s.closed {
			place = s.creating.Join(cancel)
		}
	})
	if place == nil {
		return nil, ErrClosed
	}
	defer p.m.Do(func(s *stock[T]) {
		s.creating.Leave(place)
		if s.closed {
			err = ErrClosed
		}
	})
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	value, err := p.create(ctx)
	if err != nil {
		return nil, err
	}
	return &resource[T]{pool: p, value: value}, nil
}

// Close makes every acquisition fail, now and later, and destroys the idle
// resources. It does not wait for those on loan, which are destroyed as they
// come back. Closing again does nothing.
func (p *Pool[T]) Close() {
	var idle []*resource[T]
	p.m.Do(func(s *stock[T]) {
		s.closed = true
		idle, s.idle = s.idle, nil
		for s.creating.Len() > 0 {
			s.creating.Call().Value()
		}
	})
	eachDespitePanics(idle, (*resource[T]).destroy)
}

// eachDespitePanics calls f for every item, even if some calls panic.
func eachDespitePanics[T any](items []T, f func(T)) {
	next := 0
	defer func() {
		if next < len(items) {
			eachDespitePanics(items[next+1:], f)
		}
	}()
	for ; next < len(items); next++ {
		f(items[next])
	}
}

// Snapshot describes the blocked calls, as [autosynch.Monitor.Snapshot] does.
func (p *Pool[T]) Snapshot() autosynch.Snapshot { return p.m.Snapshot() }
