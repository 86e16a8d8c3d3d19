package pbuffer

import (
	"context"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/internal/container"
)

// Put waits for room and appends items, all together with no others between
// them. It fails with [ErrTooLarge] if they exceed the capacity or the limit by
// weight, with [ErrClosed] once the buffer is closed, and with ctx.Err() if ctx
// ends first.
func (b *Buffer[T]) Put(ctx context.Context, items ...T) error {
	if b.weigh == nil {
		return b.put(ctx, items, nil)
	}
	w := weighAll(items, b.weigh)
	defer w.recycle()
	return b.put(ctx, items, w)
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

// Here and below, w is nil unless the buffer is weighted.
func (b *Buffer[T]) put(ctx context.Context, items []T, w *weighing) error {
	s, inside := b.m.Enter(), true
	defer func() {
		if inside {
			b.m.Exit()
		}
	}()
	switch err := b.refuse(ctx, len(items)); {
	case err != nil:
		return err
	case w != nil && w.total > s.scale.limit:
		return ErrTooLarge
	case s.canPut(len(items), w):
		return s.put(items, w)
	}
	inside = false
	return b.awaitRoom(ctx, s, items, w)
}

// canPut reports whether a new put of n items need not wait.
func (s *state[T]) canPut(n int, w *weighing) bool {
	return s.fits(n, w) && s.putLine.Empty() || n == 0
}

// fits reports whether there is room for a put, or it is to fail.
func (s *state[T]) fits(n int, w *weighing) bool {
	return n <= s.items.Free() && (w == nil || w.total <= s.scale.free()) || s.closed
}

func (s *state[T]) put(items []T, w *weighing) error {
	if s.closed {
		return ErrClosed
	}
	if len(items) > 0 {
		s.seniority.settle()
	}
	if s.items.Len() == 0 && len(items) > 0 {
		s.timeline.stamp()
		s.seniority.pending = s.timeline.watchers > 0
	}
	if w != nil {
		s.scale.add(w)
	}
	s.items.Write(items)
	return nil
}

// A putSide is what blocked puts wait on and with.
type putSide[T any] struct {
	free       *autosynch.ThresholdExpr[state[T], int]
	freeWeight *autosynch.ThresholdExpr[state[T], uint64] // if weighted
	headFits   autosynch.Predicate[state[T]]              // instead, if FIFO
	requests   spares[putRequest[T]]
}

func newPutSide[T any](fifo bool) *putSide[T] {
	if fifo {
		return &putSide[T]{headFits: autosynch.Func(func(s *state[T]) bool { return s.headPutFits() })}
	}
	return &putSide[T]{free: autosynch.Threshold(func(s *state[T]) int { return s.offer(s.items.Free()) })}
}

func (s *state[T]) headPutFits() bool {
	head := s.putLine.Head
	return head != nil && s.fits(len(head.Owner.items), head.Owner.weighing)
}

// awaitRoom leaves the monitor, and returns once the items are put or never will be.
func (b *Buffer[T]) awaitRoom(ctx context.Context, s *state[T], items []T, w *weighing) error {
	side := b.putting
	r := side.requests.get()
	r.items, r.weighing = append(r.items, items...), w
	s.blockedPuts++

	room := side.headFits
	if s.fifo {
		s.putLine.PushBack(&r.inLine, r)
	} else if room = side.free.AtLeast(len(items)); w != nil {
		room = room.And(side.freeWeight.AtLeast(w.total))
	}
	err := b.m.ExitWhen(ctx, room, r)
	if err == nil {
		err = r.err
	}
	r.items, r.weighing = emptied(r.items, len(items)), nil
	side.requests.put(r)
	return err
}

// A putRequest is a blocked put. It has a copy of the items: to refer to the
// caller's would move them to the heap in every call, blocked or not.
type putRequest[T any] struct {
	items    []T
	weighing *weighing
	err      error
	inLine   container.Node[putRequest[T]]
}

func (r *putRequest[T]) Serve(s *state[T]) {
	r.Withdraw(s)
	r.err = s.put(r.items, r.weighing)
}

func (r *putRequest[T]) Withdraw(s *state[T]) {
	s.blockedPuts--
	if s.fifo {
		s.putLine.Remove(&r.inLine)
	}
}
