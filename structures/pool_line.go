package structures

import (
	"context"
	"fmt"
	"slices"

	"github.com/autosynch/monitors/internal/container"
	"github.com/autosynch/monitors/internal/errs"
)

// A poolClaim is the place of a blocked acquisition in a pool's line, and its outcome.
type poolClaim[T any] struct {
	inLine container.Node[poolClaim[T]]
	ctx    context.Context
	leases []Lease[T] // as many as it wants

	granted allotment
	err     error
	failure *poolFailure
}

func (p *Pool[T]) acquire(ctx context.Context, leases []Lease[T]) error {
	g, c, err := p.arrive(ctx, leases)
	if c != nil {
		g, err = p.await(c, leases)
	}
	if err != nil || g.reused == len(leases) {
		return err
	}
	return p.fill(ctx, leases, g)
}

// arrive settles a call that need not wait. Otherwise it returns a claim, and
// stays inside the monitor.
func (p *Pool[T]) arrive(ctx context.Context, leases []Lease[T]) (g allotment, c *poolClaim[T], err error) {
	s := p.m.Enter()
	defer func() {
		if c == nil {
			p.m.Exit()
		}
	}()
	if err := errs.Ended(ctx, "structures"); err != nil {
		return g, nil, err
	}
	if s.closed {
		return g, nil, ErrClosed
	}
	if s.Idle > 0 {
		s.checkTime()
	}
	n := len(leases)
	if n == 0 || s.Waiting == 0 && s.canGrant(n) {
		return s.grant(leases), nil, nil
	}
	if n > s.Size {
		return g, nil, ErrTooLarge
	}
	c = p.claims.Get().(*poolClaim[T])
	c.ctx, c.leases = ctx, slices.Grow(c.leases, n)[:n]
	s.line.PushBack(&c.inLine, c)
	s.Waiting++
	s.Waits++
	s.wanted += n
	s.provide()
	return g, c, nil
}

// await leaves the monitor, and returns the outcome of c.
func (p *Pool[T]) await(c *poolClaim[T], leases []Lease[T]) (allotment, error) {
	due := p.headIsDue
	if len(leases) > 1 {
		due = due.Or(p.size.Below(len(leases)))
	}
	err := p.m.ExitWhen(c.ctx, due, c)
	if err == nil {
		err = c.err
	}
	g, failure := c.granted, c.failure
	copy(leases, c.leases)
	*c = poolClaim[T]{leases: container.Emptied(c.leases)}
	p.claims.Put(c)
	if failure != nil {
		err = failure.raise()
	}
	return g, err
}

func (s *stock[T]) headIsDue() bool {
	head := s.line.Head
	return head != nil && (s.canGrant(len(head.Owner.leases)) || s.closed || s.failure != nil)
}

// Serve is called for the head of the line, or for a claim that is now too large.
func (c *poolClaim[T]) Serve(s *stock[T]) {
	switch {
	case s.closed:
		c.err = ErrClosed
	case len(c.leases) > s.Size:
		c.err = ErrTooLarge
	case s.failure != nil:
		c.failure, s.failure = s.failure, nil
		c.failure.delivered = true
	default:
		c.granted = s.grant(c.leases)
	}
	s.leave(c)
}

func (c *poolClaim[T]) Withdraw(s *stock[T]) {
	s.Cancellations++
	s.leave(c)
}

func (s *stock[T]) leave(c *poolClaim[T]) {
	s.line.Remove(&c.inLine)
	s.wanted -= len(c.leases)
	if s.Waiting--; s.Waiting == 0 {
		s.failure = nil
	}
	s.provide()
}

func (c *poolClaim[T]) Describe(s *stock[T]) string {
	turn := ""
	if c.inLine.Prev != nil {
		turn = ", behind an earlier call"
	}
	return fmt.Sprintf("wants %d%s; %s", len(c.leases), turn, s.describe())
}

func (s *stock[T]) describe() string {
	text := fmt.Sprintf("%d of %d lent", s.Lent, s.Size)
	for _, part := range []struct {
		count int
		state string
	}{{s.Idle, "idle"}, {s.Creating, "being made"}, {s.Destroying, "being destroyed"}} {
		if part.count > 0 {
			text += fmt.Sprintf(", %d %s", part.count, part.state)
		}
	}
	return text
}

// isDrained is false in the moment between one loan and the next to a waiter.
func (s *stock[T]) isDrained() bool {
	return s.Lent == 0 && s.Creating == 0 && s.Destroying == 0 && s.Waiting == 0
}

// A poolDrain is the request of Drain, which is there to describe itself.
type poolDrain[T any] struct{}

func (poolDrain[T]) Serve(*stock[T])             {}
func (poolDrain[T]) Withdraw(*stock[T])          {}
func (poolDrain[T]) Describe(s *stock[T]) string { return "drains; " + s.describe() }
