package pool

import (
	"context"
	"sync"
	"time"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/internal/check"
	"github.com/autosynch/monitors/internal/container"
)

// A Resource is what Create made. It hides the user's type, so that this package is
// compiled once, and not again for each type argument of structures.Pool.
type Resource interface {
	Check(context.Context) error
	Destroy()
}

// Config has the settings of structures.PoolConfig. Unless Background is set, callers
// make the resources, and it has only a Size.
type Config struct {
	Background                                           bool
	Size, MinIdle, MaxCreating                           int
	MaxIdleTime, MaxLifetime, LifetimeJitter, CheckEvery time.Duration
	ReuseOldest                                          bool
}

// Counts has the fields of structures.PoolCounts.
type Counts struct {
	Size, Idle, Lent, Creating, Destroying, Waiting                    int
	Loans, Waits, Cancellations, Created, Failures, Destroyed, Expired uint64
	WaitTime                                                           time.Duration
}

// A Pool is a structures.Pool.
type Pool struct {
	FirstUse sync.Once // for structures.Pool, to tell its copies apart

	loans      check.Loans
	background bool
	create     func(context.Context) (Resource, error)
	acquires   *autosynch.Line[state, claim]
	drains     *autosynch.Line[state, struct{}]
	m          autosynch.Monitor[state]
}

// state is what a pool's monitor protects.
type state struct {
	pool       *Pool
	config     Config // with the present Size
	timed      bool   // the config has something that needs the timer
	closed     bool
	generation uint64        // counts Resets; a slot from an earlier one is not kept
	now        time.Duration // as of catchUp; zero in a pool that is not timed

	count      [phases]int          // of the slots in each phase
	idle       container.List[slot] // idle or checking; longest idle first
	toCheck    container.List[slot] // idle, if there is a Check; soonest due first
	dialing    container.List[slot] // oldest first
	warming    container.List[slot] // oldest first
	byLifetime container.Heap[*slot]
	checked    *slot // whose Check is running; it is checking, or else destroying

	queue    queue
	spares   spares
	timer    timer
	totals   Counts // only those since the pool was made
	lastLost lostFailure
}

// New returns a pool for c, which must be valid.
func New(c Config, create func(context.Context) (Resource, error)) *Pool {
	p := &Pool{background: c.Background, create: create}
	p.makeLines()
	p.m.Do(func(s *state) {
		s.pool = p
		s.config = c
		s.timed = c.MaxIdleTime > 0 || c.MaxLifetime > 0 || c.MinIdle > 0 || c.CheckEvery > 0
		s.update()
	})
	return p
}

// Acquire waits for n resources.
func (p *Pool) Acquire(ctx context.Context, n int) (Batch, error) {
	var result claim
	err := p.acquires.DoFunc(ctx,
		func(s *state, c *claim) (bool, error) { return s.arrive(ctx, c, n) },
		func(c *claim) { result = *c })
	switch {
	case err != nil:
		return Batch{}, err
	case result.failure != nil:
		return Batch{}, result.failure.raise()
	case result.grant.empty > 0:
		return p.fill(ctx, result.grant, n)
	}
	return result.grant.batch, nil
}

// TryAcquire lends an idle resource, unless somebody is in line.
func (p *Pool) TryAcquire() (batch Batch, ok bool) {
	s := p.m.Enter()
	defer p.m.Exit()
	s.catchUp(1)
	ok = s.count[idle] > 0 && s.queue.first() == nil
	if ok {
		batch = s.grant(1).batch
	}
	s.plan()
	return batch, ok
}

// Resize sets the size.
func (p *Pool) Resize(size int) {
	var surplus []*slot
	p.m.Do(func(s *state) {
		s.config.Size = size
		s.refuseTooLarge()
		surplus = s.retireIdle(min(s.staying()-size, s.shelved()))
		s.update()
	})
	p.destroyAll(surplus)
}

// Reset retires every resource, and cancels every dial.
func (p *Pool) Reset() { p.retireAll(false) }

// Close is a Reset after which acquisitions fail.
func (p *Pool) Close() { p.retireAll(true) }

func (p *Pool) retireAll(closing bool) {
	var retired []*slot
	p.m.Do(func(s *state) {
		s.closed = s.closed || closing
		s.generation++
		s.cancelDials()
		s.spares = spares{}
		s.timer.Stop()
		s.byLifetime.Clear()
		retired = s.retireIdle(s.shelved())
		s.update()
	})
	p.destroyAll(retired)
}

// Drain waits until the pool has nothing but idle resources.
func (p *Pool) Drain(ctx context.Context) error {
	_, err := p.drains.Do(ctx, struct{}{})
	return err
}

// Counts returns the pool's figures.
func (p *Pool) Counts() Counts {
	s := p.m.Enter()
	defer p.m.Exit()
	c := s.totals
	c.Size, c.Waiting = s.config.Size, p.acquires.Len()
	c.Idle, c.Lent, c.Creating, c.Destroying = s.shelved(), s.count[lent], s.creating(), s.count[destroying]
	return c
}

// Snapshot describes the blocked calls and the leases that were recorded.
func (p *Pool) Snapshot() autosynch.Snapshot {
	s := p.m.Snapshot()
	s.Holders = append(s.Holders, p.loans.Holders()...)
	return s
}
