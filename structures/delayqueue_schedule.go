package structures

import (
	"time"

	"github.com/autosynch/monitors/internal/clock"
	"github.com/autosynch/monitors/internal/container/stableheap"
	"github.com/autosynch/monitors/internal/readiness"
)

// A schedule is the state of a DelayQueue. An item is ranked by the offset of its dueTime.
type schedule[T any] struct {
	monotonic, wall stableheap.Heap[T]
	passed          time.Duration // the last reading of the monotonic clock
	capacity        int
	closed          bool
	flushed         bool // every item is due, whatever its time
	channels        readiness.Channels
}

// A delayed is an item on its way into a schedule.
type delayed[T any] struct {
	value T
	dueTime
}

func (s *schedule[T]) len() int      { return s.monotonic.Len() + s.wall.Len() }
func (s *schedule[T]) hasRoom() bool { return s.len() < s.capacity }

// isKnownDue reports whether an item is due, as far as can be told without reading the clock.
func (s *schedule[T]) isKnownDue() bool {
	if s.flushed {
		return s.len() > 0
	}
	return s.monotonic.Len() > 0 && time.Duration(s.monotonic.FirstRank()) <= s.passed
}

func (s *schedule[T]) isDue() bool {
	return s.isKnownDue() || s.len() > 0 && clock.Until(s.firstTime()) <= 0
}

func (s *schedule[T]) firstMonotonic() time.Time {
	return monotonicOrigin.Add(time.Duration(s.monotonic.FirstRank()))
}

func (s *schedule[T]) firstWall() time.Time { return wallOrigin.Add(time.Duration(s.wall.FirstRank())) }

// wallIsFirst reports whether the earliest item has a time by the wall clock.
func (s *schedule[T]) wallIsFirst() bool {
	if s.wall.Len() == 0 || s.monotonic.Len() == 0 {
		return s.wall.Len() > 0
	}
	now := clock.Now()
	return now.Sub(s.firstWall()) >= now.Sub(s.firstMonotonic())
}

// firstTime returns the time of the earliest item. It is zero only if there is none.
func (s *schedule[T]) firstTime() time.Time {
	switch {
	case s.len() == 0:
		return time.Time{}
	case s.wallIsFirst():
		return s.firstWall()
	}
	return s.firstMonotonic()
}

// put is called with room or after Close.
func (s *schedule[T]) put(item *delayed[T]) error {
	switch {
	case s.closed:
		return ErrClosed
	case item.isWall:
		s.wall.Push(item.value, int64(item.offset))
	default:
		s.monotonic.Push(item.value, int64(item.offset))
	}
	if s.channels.Open() {
		s.updateChannels()
	}
	return nil
}

// pop is called with an item due.
func (s *schedule[T]) pop() T {
	if s.channels.Open() {
		s.updateChannels() // Their timer may be late.
		defer s.updateChannels()
	}
	if s.wallIsFirst() {
		return s.wall.Pop()
	}
	if !s.isKnownDue() {
		s.passed = clock.Since(monotonicOrigin) // The next items may then need no clock.
	}
	return s.monotonic.Pop()
}
