package pbuffer

import (
	"context"
	"math"
	"time"

	"github.com/autosynch/monitors/autosynch"
)

// TakeBatch moves a batch to dst and returns its size. It waits for a first
// item, and then lingers: it waits for more, until it can fill dst or linger has
// passed. It never returns 0 and nil unless dst is empty.
//
// Whatever other takers do, it lingers no longer than linger, counted from the call or
// from the arrival of the oldest item, whichever is later. It stops early if the buffer
// is full, a put is blocked, [Buffer.Flush] asks for it, or the items reach [Weights.Batch].
//
// Items stay in the buffer while it lingers, so other takers may get them, and
// if ctx ends it returns ctx.Err() and none is lost. After Close it returns what
// is left, and then 0 and [ErrClosed]. It panics if linger is negative.
func (b *Buffer[T]) TakeBatch(ctx context.Context, dst []T, linger time.Duration) (int, error) {
	d := demand{kind: batch, least: min(len(dst), b.capacity), linger: linger}
	if linger < 0 {
		panic("pbuffer: TakeBatch with a negative linger")
	} else if linger == 0 {
		d.least = 1
	}
	return b.take(ctx, dst, d)
}

// Flush lets the items that are in the buffer now go out without lingering, to
// calls of [Buffer.TakeBatch] that are waiting or are still to come. Later items
// linger as usual, unless they fit in a batch with those. Flush does not wait for
// the items to be taken, and does not affect a take that needs a certain number.
func (b *Buffer[T]) Flush() {
	b.m.Do(func(s *state[T]) { s.unflushed = s.end() })
}

// A lingering call is due when the items fill its batch, when cutsLingersShort holds, or
// at its lingerEnd. With FIFO only the first call in line can go, so the monitor asks just
// that. Without FIFO any may go, and lingerPredicates has the same rule in another form.

// cutsLingersShort reports whether there are items, and a reason not to wait for more.
func (s *state[T]) cutsLingersShort() bool {
	return s.items.Len() > 0 && (s.oldest < s.unflushed ||
		s.putIsBlocked() ||
		s.scale.inUse() && s.scale.fillsBatch())
}

// lingerEnd returns when the linger of t ends, or the zero time if none is running.
func (s *state[T]) lingerEnd(t *take[T]) time.Time {
	if t.demand.linger == 0 || s.items.Len() == 0 {
		return time.Time{}
	}
	began := s.timeline.start.Add(max(t.called, s.timeline.firstItem))
	return began.Add(t.demand.linger)
}

// lingerPredicates returns the function that gives a lingering call its predicate. All
// calls compare the same three expressions with keys of their own. The monitor indexes
// those keys, so a put does not look at each call.
//
// A linger counts from the later of the first item and the call, which no shared
// expression can know. But it is over exactly when it has passed since both, so the
// predicate tests the two separately.
func lingerPredicates[T any]() func(*state[T], *take[T]) autosynch.Predicate[state[T]] {
	largestDue := autosynch.Threshold(func(s *state[T]) int {
		switch {
		case s.seniorIsDue():
			return 0
		case s.cutsLingersShort():
			return math.MaxInt
		}
		return s.offer(s.items.Len())
	})
	sinceItem := autosynch.Since(func(s *state[T]) time.Time {
		if s.items.Len() == 0 || s.seniorIsDue() {
			return time.Time{}
		}
		return s.timeline.start.Add(s.timeline.firstItem)
	})
	sinceStart := autosynch.Since(func(s *state[T]) time.Time { return s.timeline.start })
	return func(s *state[T], t *take[T]) autosynch.Predicate[state[T]] {
		late := sinceItem.AtLeast(t.demand.linger)
		// firstItem never moves back, so a call that is not later than it now never
		// will be, and needs no test of its own time.
		if t.called > s.timeline.firstItem {
			end := t.called + min(t.demand.linger, math.MaxInt64-t.called) // The sum must not overflow.
			late = late.And(sinceStart.AtLeast(end))
		}
		return largestDue.AtLeast(t.demand.least).Or(late)
	}
}

// seniorIsDue reports whether a take that goes before the lingering calls can be met.
func (s *state[T]) seniorIsDue() bool {
	seniors := s.seniority.seniors
	return len(seniors) > 0 && seniors[0].least <= s.offer(s.items.Len())
}
