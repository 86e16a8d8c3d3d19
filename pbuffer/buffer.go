package pbuffer

import (
	"cmp"
	"context"
	"math"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/internal/container/ring"
	"github.com/autosynch/monitors/internal/errs"
	"github.com/autosynch/monitors/internal/readiness"
)

var (
	// ErrClosed reports a put after Close, or a take that what is left cannot meet.
	ErrClosed = errs.ErrClosed
	// ErrTooLarge reports a request for more than the buffer can ever hold.
	ErrTooLarge = errs.ErrTooLarge
)

// A Buffer is a bounded first-in, first-out buffer of T, safe for concurrent
// use. Make one with [New] or [NewWeighted]. A call that returns an error has
// moved nothing.
//
// In the terms of the Go memory model, putting an item synchronizes before the
// return of the call that takes it.
type Buffer[T any] struct {
	capacity int
	weigh    func(T) int64 // nil unless weighted
	puts     *autosynch.Line[state[T], put[T]]
	takes    *autosynch.Line[state[T], take[T]]
	m        autosynch.Monitor[state[T]]
}

type state[T any] struct {
	items        ring.Ring[T]
	closed, fifo bool
	scale        *scale // nil unless weighted
	channels     readiness.Channels

	// Items are numbered from zero as they go in.
	oldest    uint64 // the next to come out
	unflushed uint64 // the first that came after the last Flush
	passedOn  uint64 // the first that came after a taker last gave up its place in line

	puts      *autosynch.Line[state[T], put[T]]
	takes     *autosynch.Line[state[T], take[T]]
	timeline  timeline
	seniors   []int // the demands of the takes that go before lingering calls, sorted
	lingerNew bool  // a linger has begun, and has not yet made seniors
}

// end returns the number of the next item to go in.
func (s *state[T]) end() uint64 { return s.oldest + uint64(s.items.Len()) }

// offer returns the largest request that should stop waiting when n is available.
// After Close that is every request, which spares each wait a second comparison.
func (s *state[T]) offer(n int) int {
	if s.closed {
		return math.MaxInt
	}
	return n
}

// An Option configures a [Buffer].
type Option struct{ fifo bool }

// FIFO makes putters go in strict order of arrival, and takers likewise, so
// that a large request is never overtaken. The first in line holds up the rest,
// also while it lingers in [Buffer.TakeBatch]. Their own lingers run meanwhile.
func FIFO() Option { return Option{fifo: true} }

// New returns an empty buffer. It panics unless capacity is positive.
func New[T any](capacity int, opts ...Option) *Buffer[T] {
	if capacity <= 0 {
		panic("pbuffer: capacity is not positive")
	}
	fifo := false
	for _, o := range opts {
		fifo = fifo || o.fifo
	}
	b := &Buffer[T]{capacity: capacity}
	b.puts = autosynch.NewLine(&b.m, putOperation[T](fifo))
	b.takes = autosynch.NewLine(&b.m, takeOperation[T](fifo))
	b.m.Do(func(s *state[T]) {
		*s = state[T]{items: ring.New[T](capacity), fifo: fifo, puts: b.puts, takes: b.takes}
	})
	return b
}

// refuse returns an error if n items can never be in the buffer.
func (b *Buffer[T]) refuse(ctx context.Context, n int) error {
	errs.MustBeContext(ctx, "pbuffer")
	b.mustBeMade()
	if n > b.capacity {
		return cmp.Or(ctx.Err(), ErrTooLarge)
	}
	return nil
}

func (b *Buffer[T]) mustBeMade() {
	if b.capacity == 0 {
		panic("pbuffer: zero Buffer; make one with New")
	}
}

// Close makes every put fail, now and later, and wakes all blocked calls. What
// is buffered can still be taken. Closing again does nothing.
func (b *Buffer[T]) Close() {
	b.m.Do(func(s *state[T]) {
		s.closed = true
		s.updateChannels()
	})
}

// Len returns the number of items in the buffer.
func (b *Buffer[T]) Len() int {
	s := b.m.Enter()
	defer b.m.Exit()
	return s.items.Len()
}

// Cap returns the buffer's capacity.
func (b *Buffer[T]) Cap() int { return b.capacity }

// emptied returns scratch with nothing in it, or nil if it is far larger than its
// last user needed. A call that did not wait has not used it.
func emptied[E any](scratch []E) []E {
	if len(scratch) > 0 && ring.Oversized(len(scratch), cap(scratch)) {
		return nil
	}
	clear(scratch)
	return scratch[:0]
}
