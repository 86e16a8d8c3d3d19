package structures

import (
	"context"
	"iter"
	"math"
	"sync"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/internal/container/ring"
	"github.com/autosynch/monitors/internal/errs"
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
	m               autosynch.Monitor[queueState[T]]
	canPut, canTake autosynch.Predicate[queueState[T]]
	calls           *sync.Pool // of *queueCall[T]; the runtime would keep an embedded one alive
}

// NewQueue returns an empty queue. capacity must be positive, and may be [Unbounded].
func NewQueue[T any](capacity int) *Queue[T] {
	q := new(Queue[T])
	q.init(capacity, new(ring.Ring[T]))
	return q
}

type queueState[T any] struct {
	store    store[T]
	length   int
	capacity int
	closed   bool
}

// A store decides which item comes out next. If a method panics, it has changed nothing.
type store[T any] interface {
	Push(T)
	Pop() T
}

func (q *Queue[T]) init(capacity int, items store[T]) {
	mustBePositive(capacity, "queue capacity")
	q.calls = &sync.Pool{New: func() any { return new(queueCall[T]) }}
	q.m.Do(func(s *queueState[T]) { s.store, s.capacity = items, capacity })
	q.canPut = autosynch.Func(func(s *queueState[T]) bool { return s.length < s.capacity || s.closed })
	q.canTake = autosynch.Func(func(s *queueState[T]) bool { return s.length > 0 || s.closed })
}

// Put waits for room and adds v. It fails with [ErrClosed] once the queue is closed.
func (q *Queue[T]) Put(ctx context.Context, v T) error {
	s, waits := q.m.Enter(), false
	defer func() {
		if !waits {
			q.m.Exit()
		}
	}()
	if err := errs.Ended(ctx, "structures"); err != nil {
		return err
	}
	if s.length < s.capacity && !s.closed {
		s.push(v)
		return nil
	}
	if mustBeMade(s.store != nil, "queue"); s.closed {
		return ErrClosed
	}
	waits = true
	_, err := q.await(ctx, true, v)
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

// Take waits for an item and removes it. It fails with [ErrClosed] once the
// queue is closed and empty.
func (q *Queue[T]) Take(ctx context.Context) (v T, err error) {
	s, waits := q.m.Enter(), false
	defer func() {
		if !waits {
			q.m.Exit()
		}
	}()
	if err := errs.Ended(ctx, "structures"); err != nil {
		return v, err
	}
	if s.length > 0 {
		return s.pop(), nil
	}
	if mustBeMade(s.store != nil, "queue"); s.closed {
		return v, ErrClosed
	}
	waits = true
	return q.await(ctx, false, v)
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
func (q *Queue[T]) All(ctx context.Context) iter.Seq[T] {
	return func(yield func(T) bool) {
		for {
			v, err := q.Take(ctx)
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
	q.m.Do(func(s *queueState[T]) {
		mustBeMade(s.store != nil, "queue")
		s.capacity = capacity
	})
}

// Close makes every put fail, now and later, and wakes all blocked calls. What
// is queued can still be taken. Closing again does nothing.
func (q *Queue[T]) Close() {
	q.m.Do(func(s *queueState[T]) { s.closed = true })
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

// Snapshot describes the blocked calls, as [autosynch.Monitor.Snapshot] does.
func (q *Queue[T]) Snapshot() autosynch.Snapshot { return q.m.Snapshot() }

func (s *queueState[T]) push(v T) {
	s.store.Push(v)
	s.length++
}

func (s *queueState[T]) pop() T {
	v := s.store.Pop()
	s.length--
	return v
}
