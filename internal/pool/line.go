package pool

import (
	"context"
	"time"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/internal/errs"
)

// A claim is the value of an acquisition in the line.
type claim[T any] struct {
	want  int
	ctx   context.Context
	since time.Duration
	owner *owner // made with its first dial in the background
	outcome[T]
}

// An outcome is what a claim is given: a failure, or else resources and a slot for
// each that its caller has to make.
type outcome[T any] struct {
	failure    *failure
	batch      Batch[T]
	slots      int
	generation uint64
}

func (p *Pool[T]) makeLines() {
	p.line = autosynch.NewLine(&p.m, autosynch.Operation[state[T], claim[T]]{
		Guard:    (*state[T]).isDue,
		Body:     (*state[T]).serve,
		Cancel:   (*state[T]).withdraw,
		Describe: (*state[T]).describeClaim,
	})
	p.drains = autosynch.NewLine(&p.m, autosynch.Operation[state[T], struct{}]{
		Guard:    func(s *state[T], _ *struct{}) bool { return s.isDrained() },
		Describe: func(s *state[T], _, _ *struct{}) string { return "drains; " + s.describe() },
	})
}

// arrive settles a call for n resources that need not wait, or readies c for the line.
func (s *state[T]) arrive(ctx context.Context, c *claim[T], n int) (done bool, err error) {
	switch {
	case n > s.Size:
		return true, errs.ErrTooLarge
	case s.closed:
		return true, errs.ErrClosed
	}
	if s.Idle > 0 {
		s.expire()
	}
	first := s.pool.line.Len() == 0
	done = n == 0 || first && s.canGrant(n)
	if done {
		c.outcome = s.grant(n)
	} else {
		c.ctx, c.want, c.since = ctx, n, readClock()
		s.Waits++
		s.largest = max(s.largest, n)
		if s.pool.background {
			s.checks.interrupt()
			s.dialFor(c, first)
		}
	}
	s.update()
	return done, nil
}

func (s *state[T]) isDue(c *claim[T]) bool {
	return s.canGrant(c.want) || s.closed || c.want > s.Size || s.pool.background && c.hasFailed()
}

func (c *claim[T]) hasFailed() bool { return c.owner != nil && c.owner.failure != nil }

func (s *state[T]) serve(c *claim[T]) (err error) {
	switch {
	case s.closed:
		err = errs.ErrClosed
	case c.want > s.Size:
		err = errs.ErrTooLarge
	case c.hasFailed():
		c.failure = c.owner.failure
		c.failure.delivered = true
	default:
		c.outcome = s.grant(c.want)
	}
	s.leave(c)
	return err
}

func (s *state[T]) withdraw(c *claim[T]) {
	s.Cancellations++
	if c.hasFailed() {
		s.lose(c.owner.failure)
	}
	s.expire() // The idle resources pass to the next in line.
	s.leave(c)
}

func (s *state[T]) leave(c *claim[T]) {
	s.WaitTime = later(s.WaitTime, max(readClock()-c.since, 0))
	if c.owner != nil {
		c.owner.ctx = nil
	}
	s.update()
}

// isDrained is false in the moment between one loan and the next to a waiter.
func (s *state[T]) isDrained() bool {
	return s.Lent == 0 && s.Creating == 0 && s.Destroying == 0 && s.pool.line.Len() == 0 &&
		s.logging == 0 && s.checks.cancel == nil
}
