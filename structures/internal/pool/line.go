package pool

import (
	"context"
	"time"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/internal/errs"
)

// A claim is the value of an acquisition in the monitor's line.
type claim struct {
	waiter  *waiter // while it waits
	grant   grant
	failure *failure // in place of a grant
}

// A grant is what an acquisition is given.
type grant struct {
	batch Batch
	empty int // slots that the caller has to fill; none in a background pool
}

// dueTicket is the ticket of the waiter that is to leave next, or zero.
var dueTicket = autosynch.Eq(func(s *state) uint64 {
	if w := s.due(); w != nil {
		return w.ticket
	}
	return 0
})

func (p *Pool) makeLines() {
	acquire := autosynch.Operation[state, claim]{
		Body:     (*state).serve,
		Cancel:   (*state).withdraw,
		Describe: (*state).describeClaim,
	}
	if p.background {
		// A Guard is cheaper, but is asked only of the first call. A dial may fail any call,
		// and to move that one to the front would walk the line. The index finds its ticket.
		acquire.When = func(_ *state, c *claim) autosynch.Predicate[state] { return dueTicket.Is(c.waiter.ticket) }
	} else {
		acquire.Guard = func(s *state, c *claim) bool { return s.due() == c.waiter }
	}
	p.acquires = autosynch.NewLine(&p.m, acquire)

	// Upkeep pauses for a Drain, and goes on once that has left.
	p.drains = autosynch.NewLine(&p.m, autosynch.Operation[state, struct{}]{
		Guard: func(s *state, _ *struct{}) bool { return s.isDrained() },
		Body: func(s *state, _ *struct{}) error {
			s.update()
			return nil
		},
		Cancel:   func(s *state, _ *struct{}) { s.update() },
		Describe: func(s *state, _, _ *struct{}) string { return "drains; " + s.describe() },
	})
}

// arrive settles a call for n resources that need not wait, or else puts it in the queue.
func (s *state) arrive(ctx context.Context, c *claim, n int) (done bool, err error) {
	switch {
	case n > s.config.Size:
		return true, errs.ErrTooLarge
	case s.closed:
		return true, errs.ErrClosed
	case n == 0:
		return true, nil
	}
	s.catchUp(n)
	done = s.queue.first() == nil && s.canGrant(n)
	if done {
		c.grant = s.grant(n)
	} else {
		c.waiter = s.queue.join(ctx, n, s.timeOfStay())
		s.totals.Waits++
		if s.config.Background {
			s.queue.setUndialled(c.waiter, n)
		}
	}
	s.plan()
	return done, nil
}

// canGrant reports whether a caller that wants n resources need wait for nobody else.
func (s *state) canGrant(n int) bool {
	missing := n - s.count[idle]
	return missing <= 0 || !s.config.Background && missing <= s.room()
}

// grant lends up to n idle resources, and takes a slot for each that is missing.
// canGrant must hold.
func (s *state) grant(n int) grant {
	g := grant{empty: n}
	for g.empty > 0 && s.count[idle] > 0 {
		g.batch.push(s.lendIdle())
		g.empty--
	}
	s.count[dialing] += g.empty // Each gets its record as its dial begins.
	if g.empty == 0 {
		s.totals.Loans += uint64(n)
	}
	return g
}

// due returns a waiter that can leave now, with resources or an error, or else nil.
func (s *state) due() *waiter {
	if !s.queue.refused.Empty() {
		return s.queue.refused.Head.Owner
	}
	if w := s.queue.first(); w != nil && (s.canGrant(w.want) || s.closed) {
		return w
	}
	return nil
}

// refuseTooLarge fails the waiters that want more than the size.
func (s *state) refuseTooLarge() {
	if s.queue.largest <= s.config.Size {
		return
	}
	s.queue.largest = s.config.Size
	s.pool.acquires.MoveToFront(func(c *claim) bool { return c.waiter.want > s.config.Size }) // for the Guard
	for w := range s.queue.waiting.All() {
		if w.want > s.config.Size {
			s.queue.refuse(w, nil)
		}
	}
}

// serve settles the call that is due.
func (s *state) serve(c *claim) (err error) {
	switch w := c.waiter; {
	case s.closed:
		err = errs.ErrClosed
	case w.failure != nil:
		c.failure = w.failure
	case w.want > s.config.Size:
		err = errs.ErrTooLarge
	default:
		c.grant = s.grant(w.want)
	}
	s.leave(c.waiter, s.timeOfStay())
	s.plan()
	return err
}

// withdraw settles a call whose context has ended.
func (s *state) withdraw(c *claim) {
	s.totals.Cancellations++
	if f := c.waiter.failure; f != nil {
		s.lose(f)
	}
	s.leave(c.waiter, readClock())
	s.update()
}

func (s *state) leave(w *waiter, now time.Duration) {
	s.totals.WaitTime = later(s.totals.WaitTime, max(now-w.since, 0))
	s.queue.leave(w)
}

// timeOfStay is readClock, for a stay in the monitor that has called catchUp.
func (s *state) timeOfStay() time.Duration {
	if s.timed {
		return s.now
	}
	return readClock()
}

// isUnused reports whether no caller has or wants a resource. It is false in the moment
// between one loan and the next to a waiter.
func (s *state) isUnused() bool { return s.count[lent] == 0 && s.queue.first() == nil }

func (s *state) isDrained() bool {
	return s.isUnused() && s.creating() == 0 && s.checked == nil && s.count[destroying] == 0
}
