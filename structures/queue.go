package structures

import (
	"context"
	"fmt"
	"iter"
	"math"
	"sync"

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
	made      bool
	once      sync.Once // for makeLines
	put, take *autosynch.Line[queueState[T], T]
	m         autosynch.Monitor[queueState[T]]
}

type queueState[T any] struct {
	level      queueLevel
	inOrder    ring.Ring[T]
	byPriority stableheap.Heap[T] // instead, if it has a Compare
}

// A queueLevel is the part of a queue's state that does not depend on the type of its
// items, and so is not compiled again for each.
type queueLevel struct {
	length   int
	capacity int
	closed   bool
	channels readiness.Channels
}

// NewQueue returns an empty queue. capacity must be positive, and may be [Unbounded].
func NewQueue[T any](capacity int) *Queue[T] { return newQueue[T](capacity, nil) }

func newQueue[T any](capacity int, byPriority func(a, b T) int) *Queue[T] {
	mustBePositive(capacity, "queue capacity")
	var s queueState[T]
	s.level.capacity = capacity
	s.byPriority.Compare = byPriority
	return &Queue[T]{made: true, m: *autosynch.New(s)}
}

func (q *Queue[T]) makeLines() {
	q.put = autosynch.NewLine(&q.m, autosynch.Operation[queueState[T], T]{
		Guard: func(s *queueState[T], _ *T) bool { return s.level.length < s.level.capacity || s.level.closed },
		Body: func(s *queueState[T], v *T) error {
			if s.level.closed {
				return ErrClosed
			}
			s.push(*v)
			return nil
		},
		Describe: func(s *queueState[T], _, _ *T) string {
			return fmt.Sprintf("wants to put; %d of %d queued", s.level.length, s.level.capacity)
		},
	})
	q.take = autosynch.NewLine(&q.m, autosynch.Operation[queueState[T], T]{
		Guard: func(s *queueState[T], _ *T) bool { return s.level.length > 0 || s.level.closed },
		Body: func(s *queueState[T], v *T) error {
			if s.level.length == 0 {
				return ErrClosed
			}
			*v = s.pop()
			return nil
		},
		Describe: func(s *queueState[T], _, _ *T) string { return fmt.Sprintf("wants to take; %d queued", s.level.length) },
	})
}

// Put waits for room and adds v. It fails with [ErrClosed] once the queue is closed.
func (q *Queue[T]) Put(ctx context.Context, v T) error {
	mustBeReady(ctx, q.made, "queue")
	q.once.Do(q.makeLines)
	_, err := q.put.Do(ctx, v)
	return err
}

// TryPut adds v if the queue is open and has room, and reports whether it did.
func (q *Queue[T]) TryPut(v T) bool {
	s := q.m.Enter()
	defer q.m.Exit()
	if s.level.closed || s.level.length >= s.level.capacity {
		return false
	}
	s.push(v)
	return true
}

// ForcePut adds v without waiting. If the queue is full it first removes the oldest
// item, and returns it. It removes at most one, even if [Queue.Resize] has left the
// queue above its capacity. A closed queue gives [ErrClosed] and keeps its items.
func (q *Queue[T]) ForcePut(v T) (dropped T, didDrop bool, err error) {
	mustBeMade(q.made, "queue")
	s := q.m.Enter()
	defer q.m.Exit()
	if s.level.closed {
		return dropped, false, ErrClosed
	}
	didDrop = s.level.length >= s.level.capacity
	if didDrop {
		dropped = s.pop()
	}
	s.push(v)
	return dropped, didDrop, nil
}

// Take waits for an item and removes it. It fails with [ErrClosed] once the
// queue is closed and empty.
func (q *Queue[T]) Take(ctx context.Context) (v T, err error) {
	mustBeReady(ctx, q.made, "queue")
	q.once.Do(q.makeLines)
	return q.take.Do(ctx, v)
}

// TryTake removes an item if there is one, and reports whether it did.
func (q *Queue[T]) TryTake() (v T, ok bool) {
	s := q.m.Enter()
	defer q.m.Exit()
	if s.level.length == 0 {
		return v, false
	}
	return s.pop(), true
}

// All takes items and yields them, like a range over a channel, until the queue
// is closed and empty or ctx ends. Breaking out of the loop loses no item.
func (q *Queue[T]) All(ctx context.Context) iter.Seq[T] { return takeAll(ctx, q.Take) }

// takeAll is not inlined, because the compiler would then inline its loop too, and lose the
// user's line: the call site of the wait would be a line of this file.
//
//go:noinline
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
	mustBeMade(q.made, "queue")
	q.m.Do(func(s *queueState[T]) { s.level.capacity = capacity })
}

// Close makes every put fail, now and later, and wakes all blocked calls. What
// is queued can still be taken. Closing again does nothing.
func (q *Queue[T]) Close() {
	q.m.Do(func(s *queueState[T]) {
		s.level.closed = true
		s.level.updateChannels()
	})
}

// Len returns the number of items in the queue.
func (q *Queue[T]) Len() int {
	s := q.m.Enter()
	defer q.m.Exit()
	return s.level.length
}

// Cap returns the queue's capacity.
func (q *Queue[T]) Cap() int {
	s := q.m.Enter()
	defer q.m.Exit()
	return s.level.capacity
}

func (s *queueState[T]) push(v T) {
	if s.byPriority.Compare != nil {
		s.byPriority.Push(v, 0)
	} else {
		s.inOrder.Push(v)
	}
	s.level.length++
	if s.level.channels.Open() {
		s.level.updateChannels()
	}
}

func (s *queueState[T]) pop() (v T) {
	if s.byPriority.Compare != nil {
		v = s.byPriority.Pop()
	} else {
		v = s.inOrder.Pop()
	}
	s.level.length--
	if s.level.channels.Open() {
		s.level.updateChannels()
	}
	return v
}
