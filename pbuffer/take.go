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
	if err := cmp.Or(b.begin(ctx, n), ctx.Err()); err != nil {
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
	least  int           // the number of items that ends the wait
	linger time.Duration // if positive, the take settles for fewer after this long
}

// A takeKind tells which method was called: TakeInto, TakeAtLeast or TakeBatch.
type takeKind uint8

const (
	exactly takeKind = iota
	atLeast
	batch
)

// take is every take that can block. It returns how many items it has moved to dst.
func (b *Buffer[T]) take(ctx context.Context, dst []T, d demand) (n int, err error) {
	if err := b.begin(ctx, d.least); err != nil {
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
			return true, nil // It must not wait, and the items are for the takes in line.
		case d.linger > 0:
			t.called = s.timeline.watch(s.items.Len() > 0)
		default:
			t.claim = s.seniority.add(d.least)
		}
		s.takes = b.takes
		t.demand = d
		t.most = len(dst)
		return false, nil
	}, func(t *take[T]) { n += copy(dst, t.items) })
	return n, err
}

// hasLineOfTakes reports whether a new take has to go behind others.
func (s *state[T]) hasLineOfTakes() bool { return s.fifo && s.takes != nil && s.takes.Len() > 0 }

// meets reports whether a take can end now, without waiting for its linger to pass.
func (s *state[T]) meets(d demand) bool {
	return d.least <= s.offer(s.items.Len()) || d.linger > 0 && s.cutsLingersShort()
}

// share returns how many items a take that ends now gets, if it has room for most.
func (s *state[T]) share(kind takeKind, most int) (int, error) {
	n := min(most, s.items.Len())
	switch {
	case s.closed && (n == 0 || kind == exactly && n < most):
		return 0, ErrClosed
	case kind == batch && s.scale.inUse():
		return s.scale.batchLen(n), nil
	}
	return n, nil
}

// read moves the first len(dst) items, which must exist, to dst.
func (s *state[T]) read(dst []T) {
	s.items.Read(dst)
	s.oldest += uint64(len(dst))
	if s.scale.inUse() {
		s.scale.remove(len(dst))
	}
	if s.channels.Open() {
		s.updateChannels()
	}
}

// A take is a blocked call that takes. Whoever serves it moves its share to items, and
// the caller copies them to dst when it wakes. As with a put, to refer to dst here would
// move dst to the heap in every call.
type take[T any] struct {
	demand demand
	most   int    // the length of dst
	called moment // only if it lingers
	claim  *claim // only if it does not linger
	items  []T
}

func takeOperation[T any](fifo bool) autosynch.Operation[state[T], take[T]] {
	op := autosynch.Operation[state[T], take[T]]{
		Body:     (*state[T]).serveTake,
		Cancel:   (*state[T]).cancelTake,
		Describe: (*state[T]).describeTake,
		Reset: func(t *take[T]) {
			if len(t.items) > 0 { // The call has waited, and was served.
				t.items = emptied(t.items)
			}
		},
	}
	if fifo {
		op.Guard = func(s *state[T], t *take[T]) bool { return s.meets(t.demand) }
		op.DueAt = (*state[T]).lingerEnd
		return op
	}
	items := autosynch.Threshold(func(s *state[T]) int { return s.offer(s.items.Len()) })
	lingerIsOver := lingerPredicates[T]()
	op.When = func(s *state[T], t *take[T]) autosynch.Predicate[state[T]] {
		if t.demand.linger > 0 {
			return lingerIsOver(s, t)
		}
		return items.AtLeast(t.demand.least)
	}
	return op
}

// serveTake carries out a take that was blocked, and is due.
func (s *state[T]) serveTake(t *take[T]) error {
	s.forget(t)
	n, err := s.share(t.demand.kind, t.most)
	t.items = slices.Grow(t.items, n)[:n]
	s.read(t.items)
	switch {
	case s.items.Len() == 0:
		s.seniority.promotionOwed = false // The items went before anybody lingered on them.
	case s.oldest >= s.passedOn:
		// The items that are left have only just come, so lingers count from now. Say
		// there is one old item, and t waits for 3. A put of 4 lets t go. t was blocked
		// because the old items were too few, so it has taken them all, and the 2 that
		// it leaves are from that put.
		//
		// That does not hold if t was blocked only by a take ahead of it in a FIFO line,
		// and that take has given up. Then t may leave old items behind, and they must
		// keep their time. They are the items below passedOn.
		s.timeline.stamp()
	}
	return err
}

// cancelTake undoes the arrival of a take that gives up.
func (s *state[T]) cancelTake(t *take[T]) {
	s.forget(t)
	if s.fifo {
		s.passedOn = s.end()
		s.updateChannels() // If no take is left in line, the buffer may be ready.
	}
}

// forget removes t, which has left the line, from the timeline or the seniority.
func (s *state[T]) forget(t *take[T]) {
	if t.demand.linger > 0 {
		s.timeline.unwatch()
	} else {
		s.seniority.remove(t.claim)
		t.claim = nil
	}
}
