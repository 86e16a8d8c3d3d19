package structures

import (
	"fmt"
	"math"

	"github.com/autosynch/monitors/autosynch"
)

// permits is the state of a semaphore.
type permits struct {
	size, held    int64
	heaviest      int64 // no request in line wants more
	closed        bool
	waitForResize bool
}

var (
	permitsFree = autosynch.Threshold((*permits).free).
			Described(func(s *permits, n int64) string { return s.describeRequest(n, false) })
	permitsLimit = autosynch.Threshold((*permits).limit)
)

func (s *permits) free() int64 { return max(s.size-s.held, 0) }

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

// canSettle reports whether n permits are free, or never will be.
func (s *permits) canSettle(n *int64) bool { return *n <= s.free() || *n > s.limit() }

func (s *permits) settle(n *int64) error {
	err := s.refuse(*n)
	if err == nil {
		s.held += *n
	}
	return err
}

func (s *permits) describe() string { return fmt.Sprintf("%d of %d held", s.held, s.size) }

func (s *permits) describeRequest(n int64, behind bool) string {
	why := ""
	if n > s.size {
		why = ", more than the size"
	} else if behind {
		why = ", behind an earlier call"
	}
	return fmt.Sprintf("wants %d%s; %s", n, why, s.describe())
}
