package structures

import (
	"context"
	"fmt"
	"math"
	"sync"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/internal/container"
)

// permits is the state of a semaphore.
type permits struct {
	size, held int64
	closed     bool
	SemaphoreOption

	// line has the blocked requests, unless they barge. Whenever the monitor is
	// free, the first does not fit.
	line     container.List[permitClaim]
	heaviest int64 // no claim in line wants more
}

func (s *permits) free() int64 { return s.size - s.held }

// grants reports whether a new request for n can go ahead.
func (s *permits) grants(n int64) bool {
	return !s.closed && (n == 0 || n <= s.free() && s.line.Empty())
}

// limit returns the largest weight that is worth waiting for.
func (s *permits) limit() int64 {
	switch {
	case s.closed:
		return 0
	case s.waitForResize:
		return math.MaxInt64
	}
	return s.size
}

func (s *permits) refuse(n int64) error {
	switch {
	case s.closed:
		return ErrClosed
	case n > s.limit():
		return ErrTooLarge
	}
	return nil
}

// dueWeight returns the weight of the first claim in line, if it can be settled,
// and otherwise zero.
func (s *permits) dueWeight() int64 {
	if head := s.line.Head; head != nil && (head.Owner.weight <= s.free() || head.Owner.weight > s.limit()) {
		return head.Owner.weight
	}
	return 0
}

// resize sets the size, and moves the claims that this makes hopeless to the front
// of the line, where they fail.
func (s *permits) resize(n int64) {
	if s.size = n; s.heaviest <= s.limit() {
		return
	}
	s.heaviest = 0
	last := s.line.Tail
	for c := range s.line.All() {
		if c.weight <= s.limit() {
			s.line.Remove(&c.inLine)
			s.line.PushBack(&c.inLine, c)
			s.heaviest = max(s.heaviest, c.weight)
		}
		if &c.inLine == last {
			break
		}
	}
}

func (s *permits) describe() string { return fmt.Sprintf("%d of %d held", s.held, s.size) }

var (
	// The monitor serves the oldest waiter first, and the oldest of the first
	// claim's weight is that claim.
	permitsDue     = autosynch.Eq((*permits).dueWeight)
	permitsFree    = autosynch.Threshold((*permits).free).Named("free")
	permitsLimit   = autosynch.Threshold((*permits).limit).Named("limit")
	permitsDrained = autosynch.Func(func(s *permits) bool { return s.held == 0 && s.dueWeight() == 0 })
)

// A permitClaim is an Acquire in line, and its outcome.
type permitClaim struct {
	inLine container.Node[permitClaim]
	weight int64
	err    error
}

var permitClaims = sync.Pool{New: func() any { return new(permitClaim) }}

// queue is called inside the monitor by a request that cannot go ahead, and
// returns outside.
func (sem *Semaphore) queue(ctx context.Context, s *permits, n int64) error {
	c := permitClaims.Get().(*permitClaim)
	c.weight, c.err = n, nil
	s.line.PushBack(&c.inLine, c)
	s.heaviest = max(s.heaviest, n)
	err := sem.m.ExitWhen(ctx, permitsDue.Is(n), c)
	if err == nil {
		err = c.err
	}
	permitClaims.Put(c)
	return err
}

// barge waits inside the monitor for n permits. Handing them to a sleeper would
// make the running goroutines wait too, which is what barging is there to avoid.
func (sem *Semaphore) barge(ctx context.Context, s *permits, n int64) error {
	if err := sem.m.WaitUntil(ctx, permitsFree.AtLeast(n).Or(permitsLimit.Below(n))); err != nil {
		return err
	}
	return s.settle(n)
}

// settle ends a wait for n permits that are free, or never will be.
func (s *permits) settle(n int64) error {
	err := s.refuse(n)
	if err == nil {
		s.held += n
	}
	return err
}

func (c *permitClaim) Serve(s *permits) {
	s.line.Remove(&c.inLine)
	c.err = s.settle(c.weight)
}

func (c *permitClaim) Withdraw(s *permits) { s.line.Remove(&c.inLine) }

func (c *permitClaim) Describe(s *permits) string {
	why := ""
	if c.weight > s.size {
		why = ", more than the size"
	} else if c.inLine.Prev != nil {
		why = ", behind an earlier call"
	}
	return fmt.Sprintf("wants %d%s; %s", c.weight, why, s.describe())
}

// A permitDrain is the request of Drain, which is there to describe itself.
type permitDrain struct{}

func (permitDrain) Serve(*permits)             {}
func (permitDrain) Withdraw(*permits)          {}
func (permitDrain) Describe(s *permits) string { return "drains; " + s.describe() }
