package pbuffer

import (
	"context"
	"math"

	"github.com/autosynch/monitors/autosynch"
)

// Put waits for room and appends items, all together with no others between
// them. It fails with [ErrTooLarge] if they exceed the capacity or the limit by
// weight, with [ErrClosed] once the buffer is closed, and with ctx.Err() if ctx
// ends first.
func (b *Buffer[T]) Put(ctx context.Context, items ...T) error {
	var w *weighing
	if b.weigh != nil {
		w = weighAll(items, b.weigh)
		defer w.recycle()
	}
	if err := b.begin(ctx, len(items)); err != nil {
		return err
	}
	return b.puts.DoFunc(ctx, func(s *state[T], p *put[T]) (done bool, err error) {
		switch {
		case w != nil && w.total > s.scale.limit:
			return true, ErrTooLarge
		case s.canPut(len(items), w):
			return true, s.put(items, w)
		}
		s.puts = b.puts
		p.items = append(p.items, items...)
		p.weighing = w
		return false, nil
	}, nil)
}

// TryPut is [Buffer.Put] without the waiting. It reports whether it put the items.
func (b *Buffer[T]) TryPut(items ...T) bool {
	var w *weighing
	if b.weigh != nil {
		w = weighAll(items, b.weigh)
		defer w.recycle()
	}
	s := b.m.Enter()
	defer b.m.Exit()
	return s.canPut(len(items), w) && s.put(items, w) == nil
}

// canPut reports whether a new put of n items need not wait. Here and below, w is nil
// unless the buffer is weighted.
func (s *state[T]) canPut(n int, w *weighing) bool {
	return s.fits(n, w) && !s.hasLineOfPuts() || n == 0
}

// hasLineOfPuts reports whether a new put has to go behind others.
func (s *state[T]) hasLineOfPuts() bool { return s.fifo && s.puts != nil && s.puts.Len() > 0 }

// fits reports whether a put can end: there is room for it, or Close makes it fail.
func (s *state[T]) fits(n int, w *weighing) bool {
	return n <= s.room() && (w == nil || w.total <= s.scale.free()) || s.closed
}

// put carries out a put that fits.
func (s *state[T]) put(items []T, w *weighing) error {
	if s.closed {
		return ErrClosed
	}
	if len(items) == 0 {
		return nil
	}
	if s.seniority.promotionOwed {
		s.seniority.promote()
	}
	if s.items.Len() == 0 && s.timeline.watchers > 0 { // The watchers begin to linger.
		s.timeline.stamp()
		s.seniority.promotionOwed = !s.fifo
	}
	if w != nil {
		s.scale.add(w)
	}
	s.items.Write(items)
	if s.channels.Open() {
		s.updateChannels()
	}
	return nil
}

// putIsBlocked reports whether a put waits for room. With FIFO, a batch can reach the
// front of its line through a take that has also made room for the first put. That put is
// still in its line, but is about to be served, and is no reason to cut the linger short.
func (s *state[T]) putIsBlocked() bool {
	if s.puts == nil {
		return false
	}
	first := s.puts.Front()
	return first != nil && (!s.fifo || !s.fits(len(first.items), first.weighing))
}

// A put is a blocked Put. It has a copy of the items. If it referred to the caller's
// slice, the compiler would move that slice to the heap in every call, blocked or not.
type put[T any] struct {
	items    []T
	weighing *weighing
}

func putOperation[T any](fifo bool) autosynch.Operation[state[T], put[T]] {
	op := autosynch.Operation[state[T], put[T]]{
		Body:     func(s *state[T], p *put[T]) error { return s.put(p.items, p.weighing) },
		Describe: (*state[T]).describePut,
		Reset: func(p *put[T]) {
			if len(p.items) > 0 { // The call has waited.
				*p = put[T]{items: emptied(p.items)}
			}
		},
	}
	if fifo {
		op.Guard = func(s *state[T], p *put[T]) bool { return s.fits(len(p.items), p.weighing) }
		return op
	}
	free := autosynch.Threshold(func(s *state[T]) int { return s.offer(s.room()) })
	freeWeight := autosynch.Threshold(func(s *state[T]) uint64 {
		if s.closed {
			return math.MaxUint64
		}
		return s.scale.free()
	})
	op.When = func(_ *state[T], p *put[T]) autosynch.Predicate[state[T]] {
		if p.weighing != nil {
			return free.AtLeast(len(p.items)).And(freeWeight.AtLeast(p.weighing.total))
		}
		return free.AtLeast(len(p.items))
	}
	return op
}
