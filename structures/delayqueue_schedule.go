package structures

import (
	"fmt"
	"time"

	"github.com/autosynch/monitors/internal/clock"
)

// A schedule is the state of a DelayQueue. The wall clock can be set, so its times
// and those with a monotonic reading have no lasting order, and are kept apart.
type schedule[T any] struct {
	monotonic, wall timeline[T]
	passed          time.Duration // the last reading of the monotonic clock
	capacity        int
	closed          bool
}

// The origins of all timelines.
var (
	monotonicOrigin = time.Now()
	wallOrigin      = monotonicOrigin.Round(0)
)

// A delayed is an item on its way into a schedule.
type delayed[T any] struct {
	value  T
	offset time.Duration
	isWall bool
}

func delay[T any](v T, at time.Time) delayed[T] {
	return delayed[T]{v, at.Sub(monotonicOrigin), isWall(at)}
}

// isWall reports whether t lacks a monotonic reading.
func isWall(t time.Time) bool {
	return t == t.Round(0) //nolint:staticcheck // Equal would ignore that reading.
}

func (s *schedule[T]) init(capacity int) {
	s.capacity, s.monotonic.origin, s.wall.origin = capacity, monotonicOrigin, wallOrigin
}

func (s *schedule[T]) mustBeMade()      { mustBeMade(s.capacity > 0, "DelayQueue") }
func (s *schedule[T]) len() int         { return s.monotonic.len() + s.wall.len() }
func (s *schedule[T]) hasRoom() bool    { return s.len() < s.capacity }
func (s *schedule[T]) isFinished() bool { return s.closed && s.len() == 0 }

func (s *schedule[T]) hasDue() bool {
	if s.monotonic.len() > 0 && !s.monotonic.reaches(s.passed) {
		s.passed = clock.Since(monotonicOrigin)
	}
	return s.monotonic.reaches(s.passed) || s.wall.len() > 0 && s.wall.reaches(clock.Since(wallOrigin))
}

// earliest returns the timeline with the first item.
func (s *schedule[T]) earliest() *timeline[T] {
	if s.wall.len() == 0 {
		return &s.monotonic
	}
	if s.monotonic.len() > 0 {
		if now := clock.Now(); now.Sub(s.monotonic.firstTime()) > now.Sub(s.wall.firstTime()) {
			return &s.monotonic
		}
	}
	return &s.wall
}

// put is called with room or after Close.
func (s *schedule[T]) put(item delayed[T]) error {
	switch {
	case s.closed:
		return ErrClosed
	case item.isWall:
		s.wall.push(item.value, item.offset)
	default:
		s.monotonic.push(item.value, item.offset)
	}
	return nil
}

// take is called with an item due, or none to come.
func (s *schedule[T]) take() (v T, err error) {
	if s.len() == 0 {
		return v, ErrClosed
	}
	return s.earliest().pop(), nil
}

// A delayedPut is the request of a blocked Put.
type delayedPut[T any] struct {
	item delayed[T]
	err  error
}

func (r *delayedPut[T]) Serve(s *schedule[T]) { r.err = s.put(r.item) }
func (*delayedPut[T]) Withdraw(*schedule[T])  {}

func (*delayedPut[T]) Describe(s *schedule[T]) string {
	return fmt.Sprintf("puts; %d of %d queued", s.len(), s.capacity)
}

// A delayedTake is the request of a blocked Take.
type delayedTake[T any] struct {
	value T
	err   error
}

func (r *delayedTake[T]) Serve(s *schedule[T]) { r.value, r.err = s.take() }
func (*delayedTake[T]) Withdraw(*schedule[T])  {}

func (*delayedTake[T]) Describe(s *schedule[T]) string {
	if s.len() == 0 {
		return "takes; nothing queued"
	}
	return fmt.Sprintf("takes; %d queued, the first due in %v", s.len(), max(clock.Until(s.earliest().firstTime()), 0))
}
