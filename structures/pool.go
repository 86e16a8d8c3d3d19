package structures

import (
	"context"
	"sync"
	"time"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/internal/errs"
)

// A Pool lends out resources, such as connections, of which at most a set number
// exist. It makes them on demand. Callers are served in order of arrival. Make
// one with [NewPool] or [NewPoolWith].
//
// A resource counts against the size from before it is made until after it is
// destroyed. Each is destroyed at most once, and all are by the time that a
// closed pool has drained.
type Pool[T any] struct {
	m       autosynch.Monitor[stock[T]]
	create  func(context.Context) (T, error)
	destroy func(T)

	// Waiters are served oldest first, so the whole line shares one predicate.
	headIsDue autosynch.Predicate[stock[T]]
	drained   autosynch.Predicate[stock[T]]
	size      *autosynch.ThresholdExpr[stock[T], int]
	claims    sync.Pool // of *poolClaim[T]
}

// NewPool returns an empty pool of at most size resources, which reuses the one
// returned last. It panics unless size is positive and create is not nil. destroy
// may be nil.
//
// Both functions run in the goroutine that needs them, with no lock held. The
// context of create ends with that of the acquisition, on Close, and when create
// returns, so the resource must not keep it. Where making one can outlast a
// caller's patience, use [NewPoolWith].
func NewPool[T any](size int, create func(context.Context) (T, error), destroy func(T)) *Pool[T] {
	mustBePositive(size, "pool size")
	if create == nil {
		panic("structures: NewPool with a nil create function")
	}
	return newPool(PoolConfig[T]{Size: size, Create: create, Destroy: destroy}, false)
}

// A PoolConfig describes a pool to [NewPoolWith]. Size and Create are required.
// Its functions are called with no lock held, and several calls may run at once.
type PoolConfig[T any] struct {
	// Size is the most resources that may exist.
	Size int

	// Create makes a resource, in a goroutine of its own. Its context has the
	// values of the caller that needed one, and ends only if the pool is closed
	// while Create runs, so Create should set its own time limit.
	//
	// Its error is returned, or its panic raised, by the acquisition that has
	// waited longest. If none is waiting, or the pool was reset or closed
	// meanwhile, an error is only counted in [PoolCounts], and a panic is also
	// written to the standard logger with its stack.
	Create func(context.Context) (T, error)

	// Destroy, which may be nil, is called by the method that retires a resource.
	// For one that expires while idle, or is no longer wanted when Create returns, it
	// runs in a goroutine of its own, and a panic is written to the standard logger.
	Destroy func(T)

	// MaxIdleTime is how long a resource may go unused before it is destroyed,
	// whether or not the pool is called. Zero means no limit.
	MaxIdleTime time.Duration

	// MaxLifetime is the like limit on the time since Create returned. A resource
	// on loan is retired when it comes back.
	MaxLifetime time.Duration

	// ReuseOldest lends the resource that has been idle longest, which spreads the
	// load. The default is the one returned last, which lets a surplus expire.
	ReuseOldest bool
}

// NewPoolWith returns an empty pool that makes its resources in the background.
// A caller that finds none idle has one started if there is room, keeps its place
// in line, and takes whichever resource comes first. If it gives up, what was
// started for it still joins the pool.
//
// A pool with a time limit holds a timer for its resources, and is not garbage
// until they have expired, so close it when done. [Pool.AcquireN] needs its
// resources idle together, so keep the limits above the time that Create takes.
// Resources that outlast a [testing/synctest] bubble keep the times of its clock,
// and expire only once the pool is used again; [Pool.Reset] gives a clean start.
//
// NewPoolWith panics unless c.Size is positive, c.Create is not nil, and neither
// limit is negative.
func NewPoolWith[T any](c PoolConfig[T]) *Pool[T] {
	mustBePositive(c.Size, "pool size")
	mustNotBeNegative(int64(c.MaxIdleTime), "pool MaxIdleTime")
	mustNotBeNegative(int64(c.MaxLifetime), "pool MaxLifetime")
	if c.Create == nil {
		panic("structures: NewPoolWith with a nil Create function")
	}
	return newPool(c, true)
}

func newPool[T any](c PoolConfig[T], background bool) *Pool[T] {
	p := &Pool[T]{
		create:    c.Create,
		destroy:   c.Destroy,
		headIsDue: autosynch.Func((*stock[T]).headIsDue),
		drained:   autosynch.Func((*stock[T]).isDrained),
		size:      autosynch.Threshold(func(s *stock[T]) int { return s.Size }),
	}
	if p.destroy == nil {
		p.destroy = func(T) {}
	}
	p.claims.New = func() any { return new(poolClaim[T]) }
	p.m.Do(func(s *stock[T]) {
		s.pool, s.Size, s.background, s.reuseOldest = p, c.Size, background, c.ReuseOldest
		s.maxIdleTime, s.maxLifetime = c.MaxIdleTime, c.MaxLifetime
	})
	return p
}

func (p *Pool[T]) mustBeMade() { mustBeMade(p.create != nil, "Pool") }

// Acquire waits for a resource, making one if none is idle and there is room. It
// fails with [ErrClosed] once the pool is closed, and with the error of create
// if that fails. If create fails or panics, the next caller gets to try.
func (p *Pool[T]) Acquire(ctx context.Context) (Lease[T], error) {
	p.mustBeMade()
	var one [1]Lease[T]
	if err := p.acquire(ctx, one[:]); err != nil {
		return Lease[T]{}, err
	}
	return one[0], nil
}

// AcquireN is [Pool.Acquire] for n resources, all or none. Any that it made
// before it failed stay in the pool. It fails with [ErrTooLarge] if n exceeds
// the pool's size, now or after a Resize while it waits. It panics if n is negative.
func (p *Pool[T]) AcquireN(ctx context.Context, n int) ([]Lease[T], error) {
	mustNotBeNegative(n, "number of pool resources")
	p.mustBeMade()
	if n > 1 && n > p.Counts().Size { // It may be too large to allocate.
		if err := errs.Ended(ctx, "structures"); err != nil {
			return nil, err
		}
		return nil, ErrTooLarge
	}
	leases := make([]Lease[T], n)
	if err := p.acquire(ctx, leases); err != nil {
		return nil, err
	}
	return leases, nil
}

// TryAcquire lends an idle resource if there is one and nobody is in line, and
// reports whether it did. It never makes one.
func (p *Pool[T]) TryAcquire() (Lease[T], bool) {
	s := p.m.Enter()
	defer p.m.Exit()
	s.checkTime()
	if s.Idle == 0 || s.Waiting > 0 {
		return Lease[T]{}, false
	}
	var one [1]Lease[T]
	s.grant(one[:])
	return one[0], true
}

// Resize sets the size, which must be positive. Idle resources beyond it are
// destroyed now, longest idle first, and those on loan as they come back.
func (p *Pool[T]) Resize(size int) {
	mustBePositive(size, "pool size")
	p.mustBeMade()
	var surplus []*resource[T]
	p.m.Do(func(s *stock[T]) {
		s.Size = size
		surplus = s.retireIdle(min(s.surplus(), s.Idle))
		s.provide()
	})
	eachDespitePanics(surplus, (*resource[T]).dispose)
}

// Reset retires every resource that exists or is being made, as after a failover.
// It destroys the idle ones, and does not wait for the others, which are destroyed
// as they come in. The pool stays open, and blocked calls get new resources.
func (p *Pool[T]) Reset() {
	var idle []*resource[T]
	p.m.Do(func(s *stock[T]) {
		idle = s.retireAll()
		s.provide()
	})
	eachDespitePanics(idle, (*resource[T]).dispose)
}

// Close makes every acquisition fail, now and later, and destroys the idle
// resources. It does not wait for those on loan, which are destroyed as they
// come back; [Pool.Drain] does. Closing again does nothing.
func (p *Pool[T]) Close() {
	var (
		idle    []*resource[T]
		cancels []context.CancelFunc
	)
	p.m.Do(func(s *stock[T]) {
		s.closed = true
		idle = s.retireAll()
		for s.interrupts.Len() > 0 {
			cancels = append(cancels, s.interrupts.Call().Value)
		}
	})
	for _, cancel := range cancels {
		cancel()
	}
	eachDespitePanics(idle, (*resource[T]).dispose)
}

// Drain waits until no resource is lent, being made or being destroyed. It holds
// nobody back, so to shut down, call [Pool.Close] first.
func (p *Pool[T]) Drain(ctx context.Context) error {
	p.mustBeMade()
	if err := errs.Ended(ctx, "structures"); err != nil {
		return err
	}
	p.m.Enter()
	return p.m.ExitWhen(ctx, p.drained, poolDrain[T]{})
}

// PoolCounts are the figures of a [Pool] at one moment.
type PoolCounts struct {
	Size       int // the limit, which the next four exceed together only after a Resize
	Idle       int
	Lent       int
	Creating   int
	Destroying int
	Waiting    int // calls in line

	// The rest are totals since the pool was made.

	Loans         uint64 // resources lent
	Waits         uint64 // calls that joined the line
	Cancellations uint64 // calls that left it because their context ended
	Created       uint64 // resources made
	Failures      uint64 // errors and panics in making one
	Destroyed     uint64 // resources destroyed, for any reason
	Expired       uint64 // resources retired by MaxIdleTime or MaxLifetime
}

// Counts returns the pool's figures, in constant time.
func (p *Pool[T]) Counts() PoolCounts {
	s := p.m.Enter()
	defer p.m.Exit()
	return s.PoolCounts
}

// Snapshot describes the blocked calls, as [autosynch.Monitor.Snapshot] does.
func (p *Pool[T]) Snapshot() autosynch.Snapshot { return p.m.Snapshot() }
