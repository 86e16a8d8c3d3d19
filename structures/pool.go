package structures

import (
	"context"
	"slices"
	"sync/atomic"
	"time"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/structures/internal/pool"
)

// A Pool lends out resources, such as connections, of which at most a set number
// exist. It makes them on demand. Callers are served in order of arrival.
//
// There are two kinds. One from [NewPoolWith] makes its resources in the background, so
// a caller that gives up wastes none, and it can expire, check and keep spares. Pick it
// for connections, and whatever else is slow to make or goes stale. One from [NewPool]
// does everything on its callers' goroutines, and has no timer. Pick it for what is quick
// to make and keeps, such as buffers or parsers.
//
// A resource counts against the size from before it is made until after it is
// destroyed. Each is destroyed at most once, and all are by the time that a
// closed pool has drained, unless [Lease.Hijack] has taken them out.
//
// A Pool may be copied into place before its first use. If two such copies are used, the
// second panics.
type Pool[T any] struct {
	_     [0]func() T // not comparable, nor convertible to a pool of another type
	pool  *pool.Pool  // nil in the zero Pool
	inUse uint32      // pool is this copy's; not an atomic.Bool, which go vet would not let be copied
}

func makePool[T any](c *PoolConfig[T], background bool) *Pool[T] {
	create := func(ctx context.Context) (pool.Resource, error) {
		value, err := c.Create(ctx)
		if err != nil {
			return nil, err
		}
		return &pooled[T]{value, c}, nil
	}
	return &Pool[T]{pool: pool.New(pool.Config{
		Background: background,
		Size:       c.Size, MinIdle: c.MinIdle, MaxCreating: c.MaxCreating, ReuseOldest: c.ReuseOldest,
		MaxIdleTime: c.MaxIdleTime, MaxLifetime: c.MaxLifetime, LifetimeJitter: c.LifetimeJitter, CheckEvery: c.CheckEvery,
	}, create)}
}

// use returns the mechanism of p, which must not be zero. The other types keep their copies
// apart by making their state on first use. A pool cannot, since its spares begin at once,
// so the mechanism belongs to the first copy that asks for it.
func (p *Pool[T]) use() *pool.Pool {
	if atomic.LoadUint32(&p.inUse) == 0 {
		claimPool(p.pool, &p.inUse)
	}
	return p.pool
}

func claimPool(p *pool.Pool, inUse *uint32) {
	p.FirstUse.Do(func() { atomic.StoreUint32(inUse, 1) })
	if atomic.LoadUint32(inUse) == 0 {
		panic("structures: Pool was copied, and another copy is in use")
	}
}

// NewPool returns an empty pool of at most size resources, which reuses the one
// returned last. It panics unless size is positive and create is not nil. destroy
// may be nil.
//
// Both functions run in the goroutine that needs them, with no lock held. The
// context of create ends with that of the acquisition, on Reset and Close, and when
// create returns, so the resource must not keep it. Where making one can outlast a
// caller's deadline, use [NewPoolWith].
func NewPool[T any](size int, create func(context.Context) (T, error), destroy func(T)) *Pool[T] {
	mustBePositive(size, "pool size")
	if create == nil {
		panic("structures: NewPool with a nil create function")
	}
	return makePool(&PoolConfig[T]{Size: size, Create: create, Destroy: destroy}, false)
}

// A PoolConfig describes a pool to [NewPoolWith]. Size and Create are required.
// Its functions are called with no lock held, and several calls may run at once.
type PoolConfig[T any] struct {
	// Size is the most resources that may exist.
	Size int

	// Create makes a resource, in a goroutine of its own. Its context has the
	// values of the caller that needed one, if any. It ends only if, while Create runs,
	// the pool is reset or closed, or a spare has to give way (see MinIdle). So Create
	// should set its own time limit.
	//
	// Its error is returned, or its panic raised, by the acquisition that it was
	// started for. If there is none, or that no longer waits, or the pool was reset
	// meanwhile, no call fails: the failure is counted in [PoolCounts]. Either way, a panic
	// is written to the standard logger with its stack. See also [Pool.Snapshot].
	Create func(context.Context) (T, error)

	// Destroy, which may be nil, is called by the method that retires a resource.
	// A method that retires several has them destroyed side by side, waits for all, and
	// raises the first panic. For one that goes stale while idle, or is not wanted when
	// Create or Check returns, Destroy runs in a goroutine of its own. A panic in any
	// goroutine but the method's is written to the standard logger.
	Destroy func(T)

	// MaxIdleTime is how long a resource may go unused before it is destroyed,
	// whether or not the pool is called. Zero means no limit.
	MaxIdleTime time.Duration

	// MaxLifetime is how long after Create returned a resource is retired. One that
	// is on loan then is destroyed when it comes back. Zero means no limit.
	MaxLifetime time.Duration

	// ReuseOldest lends the resource that has been idle longest, which spreads the
	// load. The default is the one returned last, which lets a surplus expire.
	ReuseOldest bool

	// MinIdle is how many idle resources to keep ready, from the start, in the room
	// that callers leave: a spare's Create may be cancelled so that a caller's can
	// begin. Spares expire like any other, and are then replaced. While Create fails,
	// they are tried one at a time, with a growing pause that does not apply to callers.
	MinIdle int

	// LifetimeJitter shortens each resource's MaxLifetime by a random part of itself,
	// so that resources made together do not expire together.
	LifetimeJitter time.Duration

	// Check, which may be nil, tests an idle resource, in a goroutine of its own. An
	// error retires the resource, as does a panic, which is written to the standard
	// logger. A check is not a use: MaxIdleTime runs on.
	//
	// One resource is checked at a time, and callers are lent the others. If those are
	// too few, or the resource is retired, the context ends. Check should then return
	// at once, with nil if the resource is still fit to use. The context has no
	// deadline, so Check should set its own time limit.
	Check func(context.Context, T) error

	// CheckEvery is how long a resource is idle before each Check. No check begins
	// while a caller waits. A resource that has waited a further CheckEvery for its
	// check is not lent, and is replaced if the others are too few. Only an AcquireN whose
	// resources have twice gone stale while it waited for the rest is lent such a one.
	CheckEvery time.Duration

	// MaxCreating is the most calls of Create that run at once, spares included. Zero
	// means no limit. One that has not begun is not begun once nobody needs it.
	MaxCreating int
}

// NewPoolWith returns a pool that makes its resources in the background.
// A caller that finds none idle has one started if there is room, keeps its place
// in line, and takes whichever resource comes first. If it gives up, what was
// started for it still joins the pool.
//
// A pool with a time limit, MinIdle or Check holds a timer that keeps it from being
// garbage, so close it when done. [Pool.AcquireN] needs its resources idle together:
// if one expires while it waits, all are replaced. So keep the limits above the time
// that making them takes. The limits go by the monotonic clock, which may stop while the
// host is suspended.
//
// Resources that outlast a [testing/synctest] bubble keep the times of its clock,
// and expire only once the pool is used again; [Pool.Reset] gives a clean start.
//
// NewPoolWith panics if c.Size is not positive, c.Create is nil, a field is negative,
// MinIdle exceeds Size, LifetimeJitter exceeds MaxLifetime, or only one of Check and
// CheckEvery is set.
func NewPoolWith[T any](c PoolConfig[T]) *Pool[T] {
	mustBePositive(c.Size, "pool size")
	mustNotBeNegative(int64(c.MaxIdleTime), "pool MaxIdleTime")
	mustNotBeNegative(int64(c.MaxLifetime), "pool MaxLifetime")
	mustNotBeNegative(c.MinIdle, "pool MinIdle")
	mustNotBeNegative(int64(c.LifetimeJitter), "pool LifetimeJitter")
	mustNotBeNegative(int64(c.CheckEvery), "pool CheckEvery")
	mustNotBeNegative(c.MaxCreating, "pool MaxCreating")
	switch {
	case c.Create == nil:
		panic("structures: NewPoolWith with a nil Create function")
	case c.MinIdle > c.Size:
		panic("structures: pool MinIdle exceeds Size")
	case c.LifetimeJitter > c.MaxLifetime:
		panic("structures: pool LifetimeJitter exceeds MaxLifetime")
	case (c.Check == nil) != (c.CheckEvery == 0):
		panic("structures: pool Check and CheckEvery must be set together")
	}
	return makePool(&c, true)
}

// Acquire waits for a resource, making one if none is idle and there is room. It
// fails with [ErrClosed] once the pool is closed, and with the error of create
// if that fails. If create fails or panics, the next caller gets to try.
func (p *Pool[T]) Acquire(ctx context.Context) (Lease[T], error) {
	mustBeReady(ctx, p.pool != nil, "Pool")
	batch, err := p.use().Acquire(ctx, 1)
	if err != nil {
		return Lease[T]{}, err
	}
	return Lease[T]{lease: batch.Pop()}, nil
}

// AcquireN is [Pool.Acquire] for n resources, all or none. Any that it made
// before it failed stay in the pool. It fails with [ErrTooLarge] if n exceeds
// the pool's size, now or after a Resize while it waits. It panics if n is negative.
func (p *Pool[T]) AcquireN(ctx context.Context, n int) ([]Lease[T], error) {
	mustNotBeNegative(n, "number of pool resources")
	mustBeReady(ctx, p.pool != nil, "Pool")
	batch, err := p.use().Acquire(ctx, n)
	if err != nil {
		return nil, err
	}
	leases := make([]Lease[T], n)
	for i := range slices.Backward(leases) {
		leases[i] = Lease[T]{lease: batch.Pop()}
	}
	return leases, nil
}

// TryAcquire lends an idle resource if there is one and nobody is in line, and
// reports whether it did. It never makes one.
func (p *Pool[T]) TryAcquire() (Lease[T], bool) {
	if p.pool == nil {
		return Lease[T]{}, false
	}
	batch, ok := p.use().TryAcquire()
	if !ok {
		return Lease[T]{}, false
	}
	return Lease[T]{lease: batch.Pop()}, true
}

// Resize sets the size, which must be positive. Idle resources beyond it are
// destroyed now, longest idle first, and those on loan as they come back.
func (p *Pool[T]) Resize(size int) {
	mustBePositive(size, "pool size")
	mustBeMade(p.pool != nil, "Pool")
	p.use().Resize(size)
}

// Reset retires every resource that exists or is being made, as after a failover.
// It destroys the idle ones, and cancels the context of each create under way. It
// does not wait for the others, which keep their room until they come in and are
// destroyed. The pool stays open, and blocked calls get new resources.
func (p *Pool[T]) Reset() {
	if p.pool != nil {
		p.use().Reset()
	}
}

// Close makes every acquisition fail, now and later, and destroys the idle
// resources. It does not wait for those on loan, which are destroyed as they
// come back; [Pool.Drain] does. Closing again does nothing.
func (p *Pool[T]) Close() {
	if p.pool != nil {
		p.use().Close()
	}
}

// Drain waits until no resource is lent, or being made, checked or destroyed. It
// holds no caller back, so to shut down, call [Pool.Close] first. Checks and spares
// pause if they alone would keep it waiting.
func (p *Pool[T]) Drain(ctx context.Context) error {
	mustBeReady(ctx, p.pool != nil, "Pool")
	return p.use().Drain(ctx)
}

// PoolCounts are the figures of a [Pool] at one moment.
type PoolCounts struct {
	Size       int // the limit, which the next four exceed together only after a Resize
	Idle       int // with any that is being checked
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
	Destroyed     uint64 // resources destroyed, for any reason; not those hijacked
	Expired       uint64 // resources retired by MaxIdleTime or MaxLifetime

	WaitTime time.Duration // spent in line by the calls that have left it
}

// Counts returns the pool's figures, in constant time.
func (p *Pool[T]) Counts() PoolCounts {
	if p.pool == nil {
		return PoolCounts{}
	}
	return PoolCounts(p.use().Counts())
}

// Snapshot describes the blocked calls, as [autosynch.Monitor.Snapshot] does.
// Their texts have the latest failure of Create that went to no caller, other than
// one that the pool had cancelled. In checking mode, or while
// [autosynch.RecordCallSites] is on, each lease is recorded: Holders lists those that
// are out, each with its call site and age.
func (p *Pool[T]) Snapshot() autosynch.Snapshot {
	if p.pool == nil {
		return autosynch.Snapshot{}
	}
	return p.use().Snapshot()
}
