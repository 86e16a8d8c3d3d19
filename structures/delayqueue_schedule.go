package structures

import (
	"fmt"
	"time"

	"github.com/autosynch/monitors/internal/clock"
)

// A schedule is the state of a DelayQueue.
type schedule[T any] struct {
	items    stableHeap[delayed[T]]
	capacity int
	closed   bool
}

type delayed[T any] struct {
	value T
	at    time.Time
}

func (s *schedule[T]) init(capacity int) {
	s.capacity = capacity
	s.items.cmp = func(a, b delayed[T]) int { return a.at.Compare(b.at) }
}

func (s *schedule[T]) mustBeMade()      { mustBeMade(s.capacity > 0, "DelayQueue") }
func (s *schedule[T]) len() int         { return len(s.items.entries) }
func (s *schedule[T]) hasRoom() bool    { return s.len() < s.capacity }
func (s *schedule[T]) hasDue() bool     { return s.len() > 0 && clock.Since(s.firstTime()) >= 0 }
func (s *schedule[T]) isFinished() bool { return s.closed && s.len() == 0 }

// firstTime returns the time of the earliest item. It is zero, which Since takes
// for never, only if there is none.
func (s *schedule[T]) firstTime() time.Time {
	if s.len() == 0 {
		return time.Time{}
	}
	at := s.items.entries[0].item.at
	if at.IsZero() {
		return at.Add(1)
	}
	return at
}

// put is called with room or after Close.
func (s *schedule[T]) put(item delayed[T]) error {
	if s.closed {
		return ErrClosed
	}
	s.items.Push(item)
	return nil
}

// take is called with an item due, or none to come.
func (s *schedule[T]) take() (v T, err error) {
	if s.len() == 0 {
		return v, ErrClosed
	}
	return s.items.Pop().value, nil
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
	return fmt.Sprintf("takes; %d queued, the first due in %v", s.len(), max(clock.Until(s.firstTime()), 0))
}
