package pool

import (
	"context"
	"time"

	"github.com/autosynch/monitors/internal/container"
	"github.com/autosynch/monitors/internal/primitive"
)

// checks is the state of Check. One runs at a time, so that the other resources can
// be lent. Its resource keeps its place among the idle ones, and so its idle time.
type checks[T any] struct {
	queue   container.List[resource[T]] // the idle resources but current, soonest due first
	current *resource[T]                // under Check, and not condemned
	cancel  context.CancelFunc          // set until Check has returned
}

func (s *state[T]) queueCheck(r *resource[T], now time.Duration) {
	if s.pool.config.Check != nil {
		r.nextCheck = later(now, s.pool.config.CheckEvery)
		s.checks.queue.PushBack(&r.inChecks, r)
	}
}

// remove forgets r, which is no longer idle.
func (c *checks[T]) remove(r *resource[T]) {
	if r == c.current {
		c.interrupt()
		c.current = nil
	} else {
		c.queue.Remove(&r.inChecks)
	}
}

func (c *checks[T]) interrupt() {
	if c.current != nil {
		c.cancel()
	}
}

// nextToCheck returns nil while a check runs, or somebody is in line.
func (s *state[T]) nextToCheck() *resource[T] {
	if s.checks.queue.Empty() || s.checks.cancel != nil || s.pool.line.Len() > 0 {
		return nil
	}
	return s.checks.queue.Head.Owner
}

// startCheck starts the next check, if it is due.
func (s *state[T]) startCheck(now time.Duration) {
	r, p := s.nextToCheck(), s.pool
	if r == nil || now < r.nextCheck {
		return
	}
	ctx, cancel := context.WithCancel(context.Background())
	s.checks.queue.Remove(&r.inChecks)
	s.checks.current, s.checks.cancel = r, cancel
	primitive.Go(func() {
		runGuarded(func() error { return p.config.Check(ctx, r.value) }, func(f *failure) {
			cancel()
			f.logPanic("Check")
			p.m.Do(func(s *state[T]) { s.endCheck(r, f == nil) })
		})
	})
}

func (s *state[T]) endCheck(r *resource[T], passed bool) {
	now := s.expire()
	if r.isIdle && !passed {
		s.condemn(r)
	}
	s.checks.current, s.checks.cancel = nil, nil
	if r.isIdle {
		s.queueCheck(r, now)
	} else {
		r.disposeInBackground()
	}
	s.startCheck(now)
	s.update()
}
