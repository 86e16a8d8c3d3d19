package structures

import (
	"context"
	"iter"

	"github.com/autosynch/monitors/autosynch"
)

// bounded is the blocking half of Queue and PriorityQueue.
type bounded[T any] struct {
	m               autosynch.Monitor[boundedState[T]]
	canPut, canTake autosynch.Predicate[boundedState[T]]
}

type boundedState[T any] struct {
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

func (q *bounded[T]) init(capacity int, items store[T]) {
	mustBePositive(capacity, "queue capacity")
	q.m.Do(func(s *boundedState[T]) { s.store, s.capacity = items, capacity })
	free := autosynch.Threshold(func(s *boundedState[T]) int { return s.capacity - s.length }).Named("free")
	length := autosynch.Threshold(func(s *boundedState[T]) int { return s.length }).Named("items")
	closed := autosynch.Func(func(s *boundedState[T]) bool { return s.closed }).Named("closed")
	q.canPut, q.canTake = free.Above(0).Or(closed), length.Above(0).Or(closed)
}

// Put waits for room and adds v. It fails with [ErrClosed] once the queue is closed.
func (q *bounded[T]) Put(ctx context.Context, v T) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	s := q.m.Enter()
	defer q.m.Exit()
	if s.length >= s.capacity {
		if err := q.m.WaitUntil(ctx, q.canPut); err != nil {
			return err
		}
	}
	if s.closed {
		return ErrClosed
	}
	s.push(v)
	return nil
}

// TryPut adds v if the queue is open and has room, and reports whether it did.
func (q *bounded[T]) TryPut(v T) bool {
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
func (q *bounded[T]) Take(ctx context.Context) (v T, err error) {
	if err := ctx.Err(); err != nil {
		return v, err
	}
	s := q.m.Enter()
	defer q.m.Exit()
	if s.length == 0 {
		if err := q.m.WaitUntil(ctx, q.canTake); err != nil {
			return v, err
		}
		if s.length == 0 {
			return v, ErrClosed
		}
	}
	return s.pop(), nil
}

// TryTake removes an item if there is one, and reports whether it did.
func (q *bounded[T]) TryTake() (v T, ok bool) {
	s := q.m.Enter()
	defer q.m.Exit()
	if s.length == 0 {
		return v, false
	}
	return s.pop(), true
}

// All takes items and yields them, like a range over a channel, until the queue
// is closed and empty or ctx ends. Breaking out of the loop loses no item.
func (q *bounded[T]) All(ctx context.Context) iter.Seq[T] {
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
func (q *bounded[T]) Resize(capacity int) {
	mustBePositive(capacity, "queue capacity")
	q.m.Do(func(s *boundedState[T]) { s.capacity = capacity })
}

// Close makes every put fail, now and later, and wakes all blocked calls. What
// is queued can still be taken. Closing again does nothing.
func (q *bounded[T]) Close() {
	q.m.Do(func(s *boundedState[T]) { s.closed = true })
}

// Len returns the number of items in the queue.
func (q *bounded[T]) Len() int {
	s := q.m.Enter()
	defer q.m.Exit()
	return s.length
}

// Cap returns the queue's capacity.
func (q *bounded[T]) Cap() int {
	s := q.m.Enter()
	defer q.m.Exit()
	return s.capacity
}

// Snapshot describes the blocked calls, as [autosynch.Monitor.Snapshot] does.
func (q *bounded[T]) Snapshot() autosynch.Snapshot { return q.m.Snapshot() }

func (s *boundedState[T]) push(v T) {
	s.store.Push(v)
	s.length++
}

func (s *boundedState[T]) pop() T {
	v := s.store.Pop()
	s.length--
	return v
}
