package structures

import (
	"context"
	"fmt"
	"iter"
	"sync"
	"time"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/internal/clock"
)

// A DelayQueue is a [Queue] whose items can each be taken from a time of their own
// on, such as retries. It gives out the earliest first, and those with equal times
// in order of arrival. Make one with [NewDelayQueue].
//
// It has no goroutine, and a timer only while somebody waits for an item's time.
// Blocked calls are served oldest first, but [DelayQueue.TryTake] may get an item ahead
// of them at the moment that it comes due.
//
// A time from [time.Now], or derived from one by Add, is measured by the monotonic clock,
// and any other by the wall clock, as for [autosynch.Since]. The order between times of
// the two kinds is exact only as far as the two clocks agree. A time more than 292 years
// away counts as 292 years away.
type DelayQueue[T any] struct {
	made   bool
	once   sync.Once // for makeLines
	put    *autosynch.Line[schedule[T], delayed[T]]
	take   *autosynch.Line[schedule[T], T]
	onTime func() // for the timer of Ready
	m      autosynch.Monitor[schedule[T]]
}

// NewDelayQueue returns an empty queue. capacity counts every item, due or not. It
// must be positive, and may be [Unbounded].
func NewDelayQueue[T any](capacity int) *DelayQueue[T] {
	mustBePositive(capacity, "queue capacity")
	return &DelayQueue[T]{made: true, m: *autosynch.New(schedule[T]{capacity: capacity})}
}

func (q *DelayQueue[T]) makeLines() {
	q.onTime = func() { q.m.Do((*schedule[T]).updateChannels) }
	q.put = autosynch.NewLine(&q.m, autosynch.Operation[schedule[T], delayed[T]]{
		Guard: func(s *schedule[T], _ *delayed[T]) bool { return s.hasRoom() || s.closed },
		Body:  (*schedule[T]).put,
		Describe: func(s *schedule[T], _, _ *delayed[T]) string {
			return fmt.Sprintf("puts; %d of %d queued", s.len(), s.capacity)
		},
	})
	q.take = autosynch.NewLine(&q.m, autosynch.Operation[schedule[T], T]{
		Guard: func(s *schedule[T], _ *T) bool { return s.isKnownDue() || s.closed && s.len() == 0 },
		DueAt: func(s *schedule[T], _ *T) time.Time { return s.firstTime() },
		Body: func(s *schedule[T], v *T) error {
			if s.len() == 0 {
				return ErrClosed
			}
			*v = s.pop()
			return nil
		},
		Describe: func(s *schedule[T], _, _ *T) string {
			if s.len() == 0 {
				return "takes; nothing queued"
			}
			return fmt.Sprintf("takes; %d queued, the first due in %v", s.len(), max(clock.Until(s.firstTime()), 0))
		},
	})
}

// Put waits for room and adds v, to be taken at or after at. A time that has
// passed, the zero time included, makes it due at once. Put fails with [ErrClosed]
// once the queue is closed.
func (q *DelayQueue[T]) Put(ctx context.Context, v T, at time.Time) error {
	mustBeReady(ctx, q.made, "DelayQueue")
	q.once.Do(q.makeLines)
	_, err := q.put.Do(ctx, delayed[T]{v, dueTimeOf(at)})
	return err
}

// TryPut adds v if the queue is open and has room, and reports whether it did.
func (q *DelayQueue[T]) TryPut(v T, at time.Time) bool {
	item := delayed[T]{v, dueTimeOf(at)}
	s := q.m.Enter()
	defer q.m.Exit()
	return s.hasRoom() && s.put(&item) == nil
}

// Take waits until an item is due and removes it. It fails with [ErrClosed] once
// the queue is closed and empty.
func (q *DelayQueue[T]) Take(ctx context.Context) (v T, err error) {
	mustBeReady(ctx, q.made, "DelayQueue")
	q.once.Do(q.makeLines)
	return q.take.Do(ctx, v)
}

// TryTake removes an item if one is due, and reports whether it did.
func (q *DelayQueue[T]) TryTake() (v T, ok bool) {
	s := q.m.Enter()
	defer q.m.Exit()
	if !s.isDue() {
		return v, false
	}
	return s.pop(), true
}

// All takes items as they come due and yields them, until the queue is closed and
// empty or ctx ends. Breaking out of the loop loses no item.
func (q *DelayQueue[T]) All(ctx context.Context) iter.Seq[T] { return takeAll(ctx, q.Take) }

// Resize sets the capacity, as [Queue.Resize] does.
func (q *DelayQueue[T]) Resize(capacity int) {
	mustBePositive(capacity, "queue capacity")
	mustBeMade(q.made, "DelayQueue")
	q.m.Do(func(s *schedule[T]) { s.capacity = capacity })
}

// Close makes every put fail, now and later. What is queued can still be taken,
// each item at its time, so takers fail only once the last is gone; to stop them
// sooner, call [DelayQueue.FlushAndClose] or end their context. Closing again does nothing.
func (q *DelayQueue[T]) Close() {
	q.m.Do(func(s *schedule[T]) {
		s.closed = true
		s.updateChannels()
	})
}

// FlushAndClose is [DelayQueue.Close], and also makes every item due now. The items
// still come out in the order of their times. It is one step: an item that is put
// meanwhile is either flushed or refused. It flushes a queue that is closed already, too.
func (q *DelayQueue[T]) FlushAndClose() {
	q.m.Do(func(s *schedule[T]) {
		s.closed = true
		s.flushed = true
		s.updateChannels()
	})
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
