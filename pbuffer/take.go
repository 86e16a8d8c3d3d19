package pbuffer

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/autosynch/monitors/autosynch"
)

// Take is [Buffer.TakeInto] with a new slice of n items. It panics if n is negative.
func (b *Buffer[T]) Take(ctx context.Context, n int) ([]T, error) {
	if n < 0 {
		panic("pbuffer: Take of a negative count")
	}
	if err := cmp.Or(b.refuse(ctx, n), ctx.Err()); err != nil {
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
	if len(dst) > s.items.Len() || len(dst) > 0 && s.hasLineOfTakes() {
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

func (b *Buffer[T]) take(ctx context.Context, dst []T, d demand) (n int, err error) {
	if err := b.refuse(ctx, d.least); err != nil {
		return 0, err
	}
	err = b.takes.DoFunc(ctx, func(s *state[T], t *take[T]) (done bool, err error) {
		switch {
		case len(dst) == 0:
			return true, nil
		case !s.hasLineOfTakes() && s.meets(d):
			n, err = s.share(d.kind, len(dst))
			s.read(dst[:n])
			return true, err
		case d.least == 0:
			return true, nil // What there is belongs to those in line.
		case d.linger > 0:
			t.called = s.timeline.watch(s.items.Len() > 0)
		default:
			s.promoteTakes()
		}
		t.demand, t.most = d, len(dst)
		return false, nil
	}, func(t *take[T]) { n += copy(dst, t.items) })
	return n, err
}

// hasLineOfTakes reports whether a new take has to go behind others.
func (s *state[T]) hasLineOfTakes() bool { return s.fifo && s.takes.Len() > 0 }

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
	if s.channels.Open() {
		s.updateChannels()
	}
}

// A take is a blocked call that takes. It receives the items on behalf of the
// caller's dst, for the reason that a put has a copy.
type take[T any] struct {
	demand
	most   int
	called moment // if it lingers
	senior bool
	items  []T
}

func takeOperation[T any](fifo bool) autosynch.Operation[state[T], take[T]] {
	op := autosynch.Operation[state[T], take[T]]{
		Body:     (*state[T]).serveTake,
		Cancel:   (*state[T]).cancelTake,
		Describe: (*state[T]).describeTake,
		Reset:    func(t *take[T]) { t.items, t.senior = emptied(t.items), false },
	}
	if fifo {
		op.Guard = func(s *state[T], t *take[T]) bool { return s.meets(t.demand) }
		op.DueAt = (*state[T]).lingerEnd
		return op
	}
	items := autosynch.Threshold(func(s *state[T]) int { return s.offer(s.items.Len()) })
	lingerIsOver := lingerPredicates[T]()
	op.When = func(s *state[T], t *take[T]) autosynch.Predicate[state[T]] {
		if t.linger > 0 {
			return lingerIsOver(s, t)
		}
		return items.AtLeast(t.least)
	}
	return op
}

func (s *state[T]) serveTake(t *take[T]) error {
	s.forget(t)
	n, err := s.share(t.kind, t.most)
	t.items = slices.Grow(t.items, n)[:n]
	s.read(t.items)
	switch {
	case s.items.Len() == 0:
		s.lingerNew = false // The items went before anybody lingered on them.
	case s.oldest >= s.passedOn:
		// A take that the earlier items could not meet has had them all, so what it
		// leaves is from the put that let it go.
		s.timeline.stamp()
	}
	return err
}

func (s *state[T]) cancelTake(t *take[T]) {
	s.forget(t)
	if s.fifo {
		s.passedOn = s.end()
		s.updateChannels()
	}
}

// forget undoes what the state knows of t.
func (s *state[T]) forget(t *take[T]) {
	if t.linger > 0 {
		s.timeline.unwatch()
	}
	if t.senior {
		i, _ := slices.BinarySearch(s.seniors, t.least)
		s.seniors = slices.Delete(s.seniors, i, i+1)
	}
}
