package pbuffer

import (
	"context"
	"slices"
	"time"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/internal/container"
)

// Take is [Buffer.TakeInto] with a new slice of n items. It panics if n is negative.
func (b *Buffer[T]) Take(ctx context.Context, n int) ([]T, error) {
	if n < 0 {
		panic("pbuffer: Take of a negative count")
	}
	if err := b.refuse(ctx, n); err != nil {
		return nil, err
	}
	dst := make([]T, n)
	if err := b.TakeInto(ctx, dst); err != nil {
		return nil, err
	}
	return dst, nil
}

// TakeInto waits for len(dst) items and moves them to dst. It fails with
// [ErrTooLarge] if that exceeds the capacity, with [ErrClosed] if the buffer is
// closed and holds fewer, and with ctx.Err() if ctx ends first.
func (b *Buffer[T]) TakeInto(ctx context.Context, dst []T) error {
	_, err := b.take(ctx, dst, demand{kind: exactly, least: len(dst)})
	return err
}

// TryTakeInto is [Buffer.TakeInto] without the waiting. It reports whether it
// filled dst.
func (b *Buffer[T]) TryTakeInto(dst []T) bool {
	s := b.m.Enter()
	defer b.m.Exit()
	if len(dst) > s.items.Len() || len(dst) > 0 && !s.takeLine.Empty() {
		return false
	}
	s.read(dst)
	return true
}

// TakeAtLeast waits for min items, moves as many as there are and dst can hold,
// and returns that number. With min 0 it does not wait, and may return 0.
//
// After Close it returns what is left even if that is less than min, and then
// 0 and [ErrClosed]. It fails with [ErrTooLarge] if min exceeds the capacity,
// and with ctx.Err() if ctx ends first. It panics unless 0 <= min <= len(dst).
func (b *Buffer[T]) TakeAtLeast(ctx context.Context, dst []T, min int) (int, error) {
	if min < 0 || min > len(dst) {
		panic("pbuffer: TakeAtLeast with min outside 0 to len(dst)")
	}
	return b.take(ctx, dst, demand{kind: atLeast, least: min})
}

// A demand is what a take waits for.
type demand struct {
	kind   takeKind
	least  int
	linger time.Duration // if positive, how long it holds out for least
}

type takeKind uint8

const (
	exactly takeKind = iota
	atLeast
	batch
)

func (b *Buffer[T]) take(ctx context.Context, dst []T, d demand) (int, error) {
	s, inside := b.m.Enter(), true
	defer func() {
		if inside {
			b.m.Exit()
		}
	}()
	switch err := b.refuse(ctx, d.least); {
	case err != nil || len(dst) == 0:
		return 0, err
	case s.takeLine.Empty() && s.meets(d):
		n, err := s.share(d.kind, len(dst))
		s.read(dst[:n])
		return n, err
	case d.least == 0:
		return 0, nil // What there is belongs to those in line.
	}
	inside = false
	return b.awaitItems(ctx, s, dst, d)
}

// meets reports whether a take can end, however little time has passed.
func (s *state[T]) meets(d demand) bool {
	return d.least <= s.offer(s.items.Len()) || d.linger > 0 && s.cutsLingersShort()
}

// share returns how many items a take that ends now gets, if it has room for most.
func (s *state[T]) share(kind takeKind, most int) (int, error) {
	n := min(most, s.items.Len())
	switch {
	case s.closed && (n == 0 || kind == exactly && n < most):
		return 0, ErrClosed
	case kind == batch && s.scale != nil:
		return s.scale.batchLen(n), nil
	}
	return n, nil
}

func (s *state[T]) read(dst []T) {
	s.items.Read(dst)
	s.oldest += uint64(len(dst))
	if s.scale != nil {
		s.scale.remove(len(dst))
	}
}

// A takeSide is what blocked takes wait on and with.
type takeSide[T any] struct {
	items    *autosynch.ThresholdExpr[state[T], int]
	headMet  autosynch.Predicate[state[T]] // instead, if FIFO
	lingers  lingerExprs[T]
	requests spares[takeRequest[T]]
}

func newTakeSide[T any](fifo bool) *takeSide[T] {
	side := &takeSide[T]{lingers: newLingerExprs[T](fifo)}
	if fifo {
		side.headMet = autosynch.Func(func(s *state[T]) bool {
			return !s.takeLine.Empty() && s.meets(s.takeLine.Head.Owner.demand)
		})
	} else {
		side.items = autosynch.Threshold(func(s *state[T]) int { return s.offer(s.items.Len()) })
	}
	return side
}

// awaitItems leaves the monitor, and returns once the take is over.
func (b *Buffer[T]) awaitItems(ctx context.Context, s *state[T], dst []T, d demand) (n int, err error) {
	side := b.taking
	r := side.requests.get()
	r.demand, r.most = d, len(dst)
	if d.linger > 0 {
		r.called = s.timeline.watch(s.items.Len() > 0)
	}

	due := side.headMet
	switch {
	case s.fifo:
		if s.takeLine.PushBack(&r.inLine, r); d.linger > 0 {
			due = side.lingers.headIsOver
		}
	case d.linger > 0:
		due = side.lingers.over(s, r)
	default:
		s.seniority.join(r)
		due = side.items.AtLeast(d.least)
	}
	if err = b.m.ExitWhen(ctx, due, r); err == nil {
		n, err = copy(dst, r.items), r.err
	}
	r.items = emptied(r.items, len(dst))
	side.requests.put(r)
	return n, err
}

// A takeRequest is a blocked take. It receives the items on behalf of the
// caller's dst, for the reason that a putRequest has a copy.
type takeRequest[T any] struct {
	demand
	most     int
	called   moment // if it lingers
	items    []T
	err      error
	inLine   container.Node[takeRequest[T]] // or among the juniors
	seniorAt int32
}

func (r *takeRequest[T]) Serve(s *state[T]) {
	r.leave(s)
	var n int
	n, r.err = s.share(r.kind, r.most)
	r.items = slices.Grow(r.items, n)[:n]
	if s.read(r.items); s.items.Len() == 0 {
		s.seniority.pending = false // The items went before anybody lingered on them.
	}
	// A take that the earlier items could not meet has had them all, so what it
	// leaves is from the put that let it go.
	if s.items.Len() > 0 && s.oldest >= s.passedOn {
		s.timeline.stamp()
	}
}

func (r *takeRequest[T]) Withdraw(s *state[T]) {
	r.leave(s)
	if s.fifo {
		s.passedOn = s.end()
	}
}

func (r *takeRequest[T]) leave(s *state[T]) {
	if r.linger > 0 {
		s.timeline.unwatch()
	}
	if s.fifo {
		s.takeLine.Remove(&r.inLine)
	} else if r.linger == 0 {
		s.seniority.leave(r)
	}
}
