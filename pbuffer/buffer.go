package pbuffer

import (
	"context"
	"math"
	"time"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/internal/container/line"
	"github.com/autosynch/monitors/internal/container/ring"
	"github.com/autosynch/monitors/internal/errs"
)

var (
	// ErrClosed reports a put after Close, or a take that what is left cannot meet.
	ErrClosed = errs.ErrClosed
	// ErrTooLarge reports a request for more than the buffer's capacity.
	ErrTooLarge = errs.ErrTooLarge
)

// A Buffer is a bounded first-in, first-out buffer of T, safe for concurrent
// use. Make one with [New]. A call that returns an error has moved nothing.
//
// In the terms of the Go memory model, putting an item synchronizes before the
// return of the call that takes it.
type Buffer[T any] struct {
	m        autosynch.Monitor[state[T]]
	capacity int
	fifo     bool

	putting, taking side[T]

	// What TakeBatch waits on, unless FIFO.
	uncovered *autosynch.ThresholdExpr[state[T], time.Duration]
	fillable  *autosynch.ThresholdExpr[state[T], int]
}

type state[T any] struct {
	items  ring.Ring[T]
	closed bool

	putters, takers line.Line[int] // the amounts wanted; FIFO only
	vigil           vigil          // unless FIFO
}

// offer returns the largest request that should stop waiting when n is available.
// After Close that is every request, which spares each wait a second comparison.
func (s *state[T]) offer(n int) int {
	if s.closed {
		return math.MaxInt
	}
	return n
}

// A side is what putters, or takers, wait on.
type side[T any] struct {
	available *autosynch.ThresholdExpr[state[T], int]
	turn      *autosynch.EqExpr[state[T], uint64] // FIFO only
}

// An Option configures a [Buffer].
type Option struct{ fifo bool }

// FIFO makes putters go in strict order of arrival, and takers likewise, so
// that a large request is never overtaken. The first in line holds up the rest,
// also while it lingers in [Buffer.TakeBatch].
func FIFO() Option { return Option{fifo: true} }

// New returns an empty buffer. It panics unless capacity is positive.
func New[T any](capacity int, opts ...Option) *Buffer[T] {
	if capacity <= 0 {
		panic("pbuffer: capacity is not positive")
	}
	b := &Buffer[T]{capacity: capacity}
	for _, o := range opts {
		b.fifo = b.fifo || o.fifo
	}
	b.m.Do(func(s *state[T]) { s.items = ring.New[T](capacity) })
	if b.fifo {
		b.putting.turn = autosynch.Eq(func(s *state[T]) uint64 { return line.Turn(&s.putters, s.offer(s.items.Free())) }).Named("putTurn")
		b.taking.turn = autosynch.Eq(func(s *state[T]) uint64 { return line.Turn(&s.takers, s.offer(s.items.Len())) }).Named("takeTurn")
	} else {
		b.putting.available = autosynch.Threshold(func(s *state[T]) int { return s.offer(s.items.Free()) }).Named("free")
		b.taking.available = autosynch.Threshold(func(s *state[T]) int { return s.offer(s.items.Len()) }).Named("items")
		b.uncovered = autosynch.Threshold((*state[T]).wakesLingersUpTo).Named("lingerToWake")
		b.fillable = autosynch.Threshold((*state[T]).fillsBatchesUpTo).Named("batchToFill")
	}
	return b
}

// Put waits for room and appends items, all together with no others between
// them. It fails with [ErrTooLarge] if they exceed the capacity, with
// [ErrClosed] once the buffer is closed, and with ctx.Err() if ctx ends first.
func (b *Buffer[T]) Put(ctx context.Context, items ...T) error {
	n := len(items)
	s := b.m.Enter()
	defer b.m.Exit()
	if err := b.refuse(ctx, n); err != nil {
		return err
	}
	if !s.closed && !s.canPut(n) {
		var err error
		if b.fifo {
			err = b.awaitTurn(ctx, &b.putting, &s.putters, n)
		} else {
			err = b.m.WaitUntil(ctx, b.putting.available.AtLeast(n))
		}
		if err != nil {
			return err
		}
	}
	if s.closed {
		return ErrClosed
	}
	s.items.Write(items)
	return nil
}

// TryPut is [Buffer.Put] without the waiting. It reports whether it put the items.
func (b *Buffer[T]) TryPut(items ...T) bool {
	s := b.m.Enter()
	defer b.m.Exit()
	if s.closed || !s.canPut(len(items)) {
		return false
	}
	s.items.Write(items)
	return true
}

func (s *state[T]) canPut(n int) bool {
	return n == 0 || n <= s.items.Free() && s.putters.Len() == 0
}

// awaitTurn waits in a FIFO buffer until n can be moved or the buffer is closed.
func (b *Buffer[T]) awaitTurn(ctx context.Context, on *side[T], queue *line.Line[int], n int) error {
	place := queue.Join(n)
	defer queue.Leave(place)
	return b.m.WaitUntil(ctx, on.turn.Is(place.Ticket))
}

// refuse returns the error for a request of n items that must not go ahead.
func (b *Buffer[T]) refuse(ctx context.Context, n int) error {
	if err := errs.Ended(ctx, "pbuffer"); err != nil {
		return err
	}
	if b.capacity == 0 {
		panic("pbuffer: zero Buffer; make one with New")
	}
	if n > b.capacity {
		return ErrTooLarge
	}
	return nil
}

// Close makes every put fail, now and later, and wakes all blocked calls. What
// is buffered can still be taken. Closing again does nothing.
func (b *Buffer[T]) Close() {
	b.m.Do(func(s *state[T]) { s.closed = true })
}

// Len returns the number of items in the buffer.
func (b *Buffer[T]) Len() int {
	s := b.m.Enter()
	defer b.m.Exit()
	return s.items.Len()
}

// Cap returns the buffer's capacity.
func (b *Buffer[T]) Cap() int { return b.capacity }

// Snapshot describes the blocked calls, as [autosynch.Monitor.Snapshot] does.
func (b *Buffer[T]) Snapshot() autosynch.Snapshot { return b.m.Snapshot() }
