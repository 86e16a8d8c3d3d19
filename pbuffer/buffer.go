package pbuffer

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync"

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
// use. Make one with [New] or [NewWeighted], and do not copy it after first use. A
// call that returns an error has moved nothing.
//
// In the terms of the Go memory model, putting an item synchronizes before the
// return of the call that takes it.
type Buffer[T any] struct {
	capacity int
	weigh    func(T) int64 // nil unless weighted
	puts     *autosynch.Line[state[T], put[T]]
	takes    *autosynch.Line[state[T], take[T]]
	m        autosynch.Monitor[state[T]]

	// The first call that can block makes the lines. A line is bound to its monitor, so
	// if New made them, two copies of its result would share their items.
	once      sync.Once
	makeLines func(*Buffer[T])
}

// A state is what the buffer's monitor protects.
type state[T any] struct {
	items        ring.Ring[T] // its Limit is the capacity
	closed, fifo bool
	scale        scale
	channels     readiness.Channels

	// The buffer's lines. Each is nil until a call has joined it.
	puts  *autosynch.Line[state[T], put[T]]
	takes *autosynch.Line[state[T], take[T]]

	// Items are numbered from zero as they go in, so that one number can mark all that
	// were in the buffer at some moment. Some of those are left while oldest is below it.
	oldest    uint64 // the number of the next item to come out
	unflushed uint64 // what end returned at the last Flush
	passedOn  uint64 // what end returned when a take last gave up in a FIFO buffer

	timeline  timeline
	seniority seniority
}

// room returns how many more items fit.
func (s *state[T]) room() int { return s.items.Limit - s.items.Len() }

// end returns the number of the next item to go in.
func (s *state[T]) end() uint64 { return s.oldest + uint64(s.items.Len()) }

// offer returns the size of the largest request that can stop waiting, when there are n
// items or room for n. After Close every request can, if only to fail. Folding that in
// here lets a call wait for one comparison, and not for that or Close.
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

// New returns an empty buffer. Its memory follows its length, not its capacity. New
// panics unless capacity is positive.
func New[T any](capacity int, opts ...Option) *Buffer[T] {
	return newBuffer[T](capacity, nil, scale{}, opts)
}

func newBuffer[T any](capacity int, weigh func(T) int64, scale scale, opts []Option) *Buffer[T] {
	if capacity <= 0 {
		panic("pbuffer: capacity is not positive")
	}
	fifo := slices.Contains(opts, FIFO())
	initial := state[T]{items: ring.Ring[T]{Limit: capacity}, fifo: fifo, scale: scale}
	return &Buffer[T]{
		capacity: capacity,
		weigh:    weigh,
		m:        *autosynch.New(initial),
		makeLines: func(b *Buffer[T]) {
			b.puts = autosynch.NewLine(&b.m, putOperation[T](fifo))
			b.takes = autosynch.NewLine(&b.m, takeOperation[T](fifo))
		},
	}
}

// begin starts a call that can block. It returns an error if n items can never be in
// the buffer.
func (b *Buffer[T]) begin(ctx context.Context, n int) error {
	errs.MustBeContext(ctx, "pbuffer")
	b.mustBeMade()
	if n > b.capacity {
		return cmp.Or(ctx.Err(), ErrTooLarge)
	}
	b.once.Do(func() { b.makeLines(b) })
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

// emptied returns scratch with nothing in it, for a later call to use. It returns nil
// if the call that has just used scratch needed only a small part of it, so that one
// huge call does not leave a huge copy behind for good.
func emptied[E any](scratch []E) []E {
	if ring.Oversized(len(scratch), cap(scratch)) {
		return nil
	}
	clear(scratch)
	return scratch[:0]
}
