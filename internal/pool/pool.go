package pool

import (
	"context"
	"time"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/internal/check"
)

// Config has the fields of structures.PoolConfig.
type Config[T any] struct {
	Size           int
	Create         func(context.Context) (T, error)
	Destroy        func(T)
	MaxIdleTime    time.Duration
	MaxLifetime    time.Duration
	ReuseOldest    bool
	MinIdle        int
	LifetimeJitter time.Duration
	Check          func(context.Context, T) error
	CheckEvery     time.Duration
}

// Counts has the fields of structures.PoolCounts.
type Counts struct {
	Size, Idle, Lent, Creating, Destroying, Waiting                    int
	Loans, Waits, Cancellations, Created, Failures, Destroyed, Expired uint64
	WaitTime                                                           time.Duration
}

// A Pool is a structures.Pool.
type Pool[T any] struct {
	loans      check.Loans
	config     Config[T] // Size is only the first size
	background bool
	timed      bool // the config has something that needs the timer
	line       *autosynch.Line[state[T], claim[T]]
	drains     *autosynch.Line[state[T], struct{}]
	m          autosynch.Monitor[state[T]]
}

// New returns a pool for c, which must be valid. Unless background is set, callers
// make the resources, and c has only Size, Create and Destroy.
func New[T any](c Config[T], background bool) *Pool[T] {
	if c.Destroy == nil {
		c.Destroy = func(T) {}
	}
	p := &Pool[T]{
		config:     c,
		background: background,
		timed:      c.MaxIdleTime > 0 || c.MaxLifetime > 0 || c.MinIdle > 0 || c.Check != nil,
	}
	p.makeLines()
	p.m.Do(func(s *state[T]) {
		s.pool, s.Size = p, c.Size
		s.update()
	})
	return p
}

// Acquire waits for n resources.
func (p *Pool[T]) Acquire(ctx context.Context, n int) (Batch[T], error) {
	var result outcome[T]
	err := p.line.DoFunc(ctx,
		func(s *state[T], c *claim[T]) (bool, error) { return s.arrive(ctx, c, n) },
		func(c *claim[T]) { result = c.outcome })
	switch {
	case err != nil:
		return Batch[T]{}, err
	case result.failure != nil:
		return Batch[T]{}, result.failure.raiseFromCreate()
	case result.slots > 0:
		return p.fill(ctx, result, n)
	}
	return result.batch, nil
}

// TryAcquire lends an idle resource, unless somebody is in line.
func (p *Pool[T]) TryAcquire() (Lease[T], bool) {
	s := p.m.Enter()
	defer p.m.Exit()
	s.expire()
	defer s.update()
	if s.available() == 0 || p.line.Len() > 0 {
		return Lease[T]{}, false
	}
	batch := s.grant(1).batch
	return batch.Pop(), true
}

// Resize sets the size.
func (p *Pool[T]) Resize(size int) {
	var surplus []*resource[T]
	p.m.Do(func(s *state[T]) {
		s.Size = size
		if s.largest > size {
			p.line.MoveToFront(func(c *claim[T]) bool { return c.want > size })
			s.largest = size
		}
		surplus = s.condemnIdle(min(s.surplus(), s.Idle))
		s.update()
	})
	eachDespitePanics(surplus, (*resource[T]).dispose)
}

// Reset retires every resource, and cancels every dial.
func (p *Pool[T]) Reset() { p.retireAll(false) }

// Close is a Reset after which acquisitions fail.
func (p *Pool[T]) Close() { p.retireAll(true) }

func (p *Pool[T]) retireAll(closing bool) {
	var idle []*resource[T]
	p.m.Do(func(s *state[T]) {
		s.closed = s.closed || closing
		s.generation++
		s.cancelDials()
		s.stopTimer()
		s.byLifetime.Clear()
		idle = s.condemnIdle(s.Idle)
		s.update()
	})
	eachDespitePanics(idle, (*resource[T]).dispose)
}

// Drain waits until the pool has nothing but idle resources.
func (p *Pool[T]) Drain(ctx context.Context) error {
	_, err := p.drains.Do(ctx, struct{}{})
	return err
}

// Counts returns the pool's figures.
func (p *Pool[T]) Counts() Counts {
	s := p.m.Enter()
	defer p.m.Exit()
	c := s.Counts
	c.Waiting = p.line.Len()
	return c
}

// Snapshot describes the blocked calls and, in checking mode, the leases.
func (p *Pool[T]) Snapshot() autosynch.Snapshot {
	s := p.m.Snapshot()
	s.Holders = append(s.Holders, p.loans.Holders()...)
	return s
}
