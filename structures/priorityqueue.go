package structures

import (
	"context"
	"iter"

	"github.com/autosynch/monitors/autosynch"
)

// A PriorityQueue is a [Queue] that gives out its least item first, and equal
// items in order of arrival. Make one with [NewPriorityQueue].
type PriorityQueue[T any] struct{ queue Queue[T] }

// NewPriorityQueue returns an empty queue ordered by cmp, which is negative if a
// comes before b, as [cmp.Compare] is. capacity must be positive, and may be
// [Unbounded].
//
// cmp runs with the queue locked, for a blocked call perhaps on another goroutine,
// and must not use the queue. If it panics, the call that it ran for panics, and
// has changed nothing.
func NewPriorityQueue[T any](capacity int, cmp func(a, b T) int) *PriorityQueue[T] {
	if cmp == nil {
		panic("structures: NewPriorityQueue with a nil comparison")
	}
	return &PriorityQueue[T]{*newQueue(capacity, cmp)}
}

// Put waits for room and adds v, as [Queue.Put] does.
func (q *PriorityQueue[T]) Put(ctx context.Context, v T) error { return q.queue.Put(ctx, v) }

// TryPut adds v if it need not wait, as [Queue.TryPut] does.
func (q *PriorityQueue[T]) TryPut(v T) bool { return q.queue.TryPut(v) }

// Take waits for an item and removes the least, as [Queue.Take] does.
func (q *PriorityQueue[T]) Take(ctx context.Context) (T, error) { return q.queue.Take(ctx) }

// TryTake removes the least item if there is one, as [Queue.TryTake] does.
func (q *PriorityQueue[T]) TryTake() (T, bool) { return q.queue.TryTake() }

// All takes items and yields them, as [Queue.All] does.
func (q *PriorityQueue[T]) All(ctx context.Context) iter.Seq[T] { return q.queue.All(ctx) }

// Resize sets the capacity, as [Queue.Resize] does.
func (q *PriorityQueue[T]) Resize(capacity int) { q.queue.Resize(capacity) }

// Close ends putting, as [Queue.Close] does.
func (q *PriorityQueue[T]) Close() { q.queue.Close() }

// Len returns the number of items, as [Queue.Len] does.
func (q *PriorityQueue[T]) Len() int { return q.queue.Len() }

// Cap returns the capacity, as [Queue.Cap] does.
func (q *PriorityQueue[T]) Cap() int { return q.queue.Cap() }

// Snapshot describes the blocked calls, as [Queue.Snapshot] does.
func (q *PriorityQueue[T]) Snapshot() autosynch.Snapshot { return q.queue.Snapshot() }
