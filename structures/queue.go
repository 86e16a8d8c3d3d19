package structures

import (
	"context"
	"fmt"
	"iter"
	"math"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/internal/container/ring"
	"github.com/autosynch/monitors/internal/container/stableheap"
	"github.com/autosynch/monitors/internal/readiness"
)

// Unbounded is the capacity of a [Queue] or [PriorityQueue] whose puts never wait.
const Unbounded = math.MaxInt

// A Queue is a first-in, first-out queue with a capacity: the classic bounded
// buffer. Unlike a channel, it can be resized or unbounded, and closing it under
// a blocked sender is an error to that sender and not a panic. Its memory
// follows its length, not its capacity. Make one with [NewQueue].
//
// Blocked calls take effect oldest first, but a new call may overtake them.
type Queue[T any] struct {
	put, take *autosynch.Line[queueState[T], T]
	m         autosynch.Monitor[queueState[T]]
}

type queueState[T any] struct {
	length     int
	inOrder    ring.Ring[T]
	byPriority *stableheap.Heap[T] // instead, in a PriorityQueue
	capacity   int
	closed     bool
	channels   readiness.Channels
}

// NewQueue returns an empty queue. capacity must be positive, and may be [Unbounded].
func NewQueue[T any](capacity int) *Queue[T] {
	q := new(Queue[T])
	q.init(capacity, nil)
	return q
}

func (q *Queue[T]) init(capacity int, byPriority *stableheap.Heap[T]) {
	mustBePositive(capacity, "queue capacity")
	q.m.Do(func(s *queueState[T]) { s.capacity, s.byPriority = capacity, byPriority })
	q.put = autosynch.NewLine(&q.m, autosynch.Operation[queueState[T], T]{
		Guard: func(s *queueState[T], _ *T) bool { return s.length < s.capacity || s.closed },
		Body: func(s *queueState[T], v *T) error {
			if s.closed {
				return ErrClosed
			}
			s.push(*v)
			return nil
		},
		Describe: func(s *queueState[T], _, _ *T) string {
			return fmt.Sprintf("wants to put; %d of %d queued", s.length, s.capacity)
		},
	})
	q.take = autosynch.NewLine(&q.m, autosynch.Operation[queueState[T], T]{
		Guard: func(s *queueState[T], _ *T) bool { return s.length > 0 || s.closed },
		Body: func(s *queueState[T], v *T) error {
			if s.length == 0 {
				return ErrClosed
			}
			*v = s.pop()
			return nil
		},
		Describe: func(s *queueState[T], _, _ *T) string { return fmt.Sprintf("wants to take; %d queued", s.length) },
	})
}

// Put waits for room and adds v. It fails with [ErrClosed] once the queue is closed.
func (q *Queue[T]) Put(ctx context.Context, v T) error {
	mustBeReady(ctx, q.put != nil, "queue")
	_, err := q.put.Do(ctx, v)
	return err
}

// TryPut adds v if the queue is open and has room, and reports whether it did.
func (q *Queue[T]) TryPut(v T) bool {
	s := q.m.Enter()
	defer q.m.Exit()
	if s.closed || s.length >= s.capacity {
		return false
	}
	s.push(v)
	return true
}

// ForcePut adds v without waiting. If the queue is full it first removes the oldest
// item, and returns it. It removes at most one, even if [Queue.Resize] has left the
// queue above its capacity. A closed queue gives [ErrClosed] and keeps its items.
func (q *Queue[T]) ForcePut(v T) (dropped T, didDrop bool, err error) {
	mustBeMade(q.put != nil, "queue")
	s := q.m.Enter()
	defer q.m.Exit()
	if s.closed {
		return dropped, false, ErrClosed
	}
	didDrop = s.length >= s.capacity
	if didDrop {
		dropped = s.pop()
	}
	s.push(v)
	return dropped, didDrop, nil
}

// Take waits for an item and removes it. It fails with [ErrClosed] once the
// queue is closed and empty.
func (q *Queue[T]) Take(ctx context.Context) (v T, err error) {
	mustBeReady(ctx, q.take != nil, "queue")
	return q.take.Do(ctx, v)
}

// TryTake removes an item if there is one, and reports whether it did.
func (q *Queue[T]) TryTake() (v T, ok bool) {
	s := q.m.Enter()
	defer q.m.Exit()
	if s.length == 0 {
		return v, false
	}
	return s.pop(), true
}

// All takes items and yields them, like a range over a channel, until the queue
// is closed and empty or ctx ends. Breaking out of the loop loses no item.
func (q *Queue[T]) All(ctx context.Context) iter.Seq[T] { return takeAll(ctx, q.Take) }

func takeAll[T any](ctx context.Context, take func(context.Context) (T, error)) iter.Seq[T] {
	return func(yield func(T) bool) {
		for {
			v, err := take(ctx)
			if err != nil || !yield(v) {
				return
			}
		}
	}
}

// Resize sets the capacity, which must be positive. Items beyond it stay, and
// puts wait until they are gone.
func (q *Queue[T]) Resize(capacity int) {
	mustBePositive(capacity, "queue capacity")
	mustBeMade(q.put != nil, "queue")
	q.m.Do(func(s *queueState[T]) { s.capacity = capacity })
}

// Close makes every put fail, now and later, and wakes all blocked calls. What
// is queued can still be taken. Closing again does nothing.
func (q *Queue[T]) Close() {
	q.m.Do(func(s *queueState[T]) {
		s.closed = true
		s.updateChannels()
	})
}

// Len returns the number of items in the queue.
func (q *Queue[T]) Len() int {
	s := q.m.Enter()
	defer q.m.Exit()
	return s.length
}

// Cap returns the queue's capacity.
func (q *Queue[T]) Cap() int {
	s := q.m.Enter()
	defer q.m.Exit()
	return s.capacity
}

func (s *queueState[T]) push(v T) {
	if s.byPriority != nil {
		s.byPriority.Push(v, 0)
	} else {
		s.inOrder.Push(v)
	}
	s.length++
	if s.channels.Open() {
		s.updateChannels()
	}
}

func (s *queueState[T]) pop() (v T) {
	if s.byPriority != nil {
		v = s.byPriority.Pop()
	} else {
		v = s.inOrder.Pop()
	}
	s.length--
	if s.channels.Open() {
		s.updateChannels()
	}
	return v
}
