package structures

import (
	"context"
	"iter"
	"sync"
	"time"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/internal/errs"
)

// A DelayQueue is a [Queue] whose items can each be taken from a time of their own
// on, such as retries. It gives out the earliest first, and those with equal times
// in order of arrival. Make one with [NewDelayQueue].
//
// It has no goroutine, and one timer only while a taker waits for an item's time.
// Blocked calls are served oldest first, but a new take may get an item in the
// moment that it comes due.
//
// A time from [time.Now], or one added to, is measured by the monotonic clock, and
// any other by the wall clock, as for [autosynch.Since]. Between the two kinds the
// order is only as exact as the clocks agree. A time more than 292 years off counts
// as that far.
type DelayQueue[T any] struct {
	m               autosynch.Monitor[schedule[T]]
	canPut, canTake autosynch.Predicate[schedule[T]]
	puts, takes     sync.Pool // of *delayedPut[T] and *delayedTake[T]
}

// NewDelayQueue returns an empty queue. capacity counts every item, due or not. It
// must be positive, and may be [Unbounded].
func NewDelayQueue[T any](capacity int) *DelayQueue[T] {
	mustBePositive(capacity, "queue capacity")
	monotonic := autosynch.Since(func(s *schedule[T]) time.Time { return s.monotonic.firstTime() })
	wall := autosynch.Since(func(s *schedule[T]) time.Time { return s.wall.firstTime() })
	finished := autosynch.Func((*schedule[T]).isFinished)
	q := &DelayQueue[T]{
		canPut:  autosynch.Func(func(s *schedule[T]) bool { return s.hasRoom() || s.closed }),
		canTake: monotonic.AtLeast(0).Or(wall.AtLeast(0)).Or(finished),
	}
	q.puts.New = func() any { return new(delayedPut[T]) }
	q.takes.New = func() any { return new(delayedTake[T]) }
	q.m.Do(func(s *schedule[T]) { s.init(capacity) })
	return q
}

// Put waits for room and adds v, to be taken at or after at. A time that has
// passed, the zero time included, makes it due at once. Put fails with [ErrClosed]
// once the queue is closed.
func (q *DelayQueue[T]) Put(ctx context.Context, v T, at time.Time) error {
	item := delay(v, at)
	s, waits := q.m.Enter(), false
	defer q.exitUnless(&waits)
	if err := s.admit(ctx); err != nil {
		return err
	}
	if s.closed || s.hasRoom() {
		return s.put(item)
	}
	r := q.puts.Get().(*delayedPut[T])
	r.item, waits = item, true
	err := q.m.ExitWhen(ctx, q.canPut, r)
	if err == nil {
		err = r.err
	}
	*r = delayedPut[T]{}
	q.puts.Put(r)
	return err
}

// TryPut adds v if the queue is open and has room, and reports whether it did.
func (q *DelayQueue[T]) TryPut(v T, at time.Time) bool {
	item := delay(v, at)
	s := q.m.Enter()
	defer q.m.Exit()
	return s.hasRoom() && s.put(item) == nil
}

// Take waits until an item is due and removes it. It fails with [ErrClosed] once
// the queue is closed and empty.
func (q *DelayQueue[T]) Take(ctx context.Context) (v T, err error) {
	s, waits := q.m.Enter(), false
	defer q.exitUnless(&waits)
	if err := s.admit(ctx); err != nil {
		return v, err
	}
	if s.isFinished() || s.hasDue() {
		return s.take()
	}
	r := q.takes.Get().(*delayedTake[T])
	waits = true
	if err = q.m.ExitWhen(ctx, q.canTake, r); err == nil {
		v, err = r.value, r.err
	}
	*r = delayedTake[T]{}
	q.takes.Put(r)
	return v, err
}

// TryTake removes an item if one is due, and reports whether it did.
func (q *DelayQueue[T]) TryTake() (v T, ok bool) {
	s := q.m.Enter()
	defer q.m.Exit()
	if !s.hasDue() {
		return v, false
	}
	return s.earliest().pop(), true
}

// All takes items as they come due and yields them, until the queue is closed and
// empty or ctx ends. Breaking out of the loop loses no item.
func (q *DelayQueue[T]) All(ctx context.Context) iter.Seq[T] {
	return func(yield func(T) bool) {
		for {
			v, err := q.Take(ctx)
			if err != nil || !yield(v) {
				return
			}
		}
	}
}

// Resize sets the capacity, as [Queue.Resize] does.
func (q *DelayQueue[T]) Resize(capacity int) {
	mustBePositive(capacity, "queue capacity")
	q.m.Do(func(s *schedule[T]) {
		s.mustBeMade()
		s.capacity = capacity
	})
}

// Close makes every put fail, now and later. What is queued can still be taken,
// each item at its time, so takers fail only once the last is gone; to stop them
// sooner, end their context. Closing again does nothing.
func (q *DelayQueue[T]) Close() {
	q.m.Do(func(s *schedule[T]) { s.closed = true })
}

// Len returns the number of items in the queue, due or not.
func (q *DelayQueue[T]) Len() int {
	s := q.m.Enter()
	defer q.m.Exit()
	return s.len()
}

// Cap returns the queue's capacity.
func (q *DelayQueue[T]) Cap() int {
	s := q.m.Enter()
	defer q.m.Exit()
	return s.capacity
}

// Snapshot describes the blocked calls, as [autosynch.Monitor.Snapshot] does.
func (q *DelayQueue[T]) Snapshot() autosynch.Snapshot { return q.m.Snapshot() }

// exitUnless leaves the monitor, unless ExitWhen has.
func (q *DelayQueue[T]) exitUnless(waited *bool) {
	if !*waited {
		q.m.Exit()
	}
}

func (s *schedule[T]) admit(ctx context.Context) error {
	s.mustBeMade()
	return errs.Ended(ctx, "structures")
}
