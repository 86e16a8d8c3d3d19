package pbuffer

import (
	"context"
	"math"
	"slices"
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

// The batching rule is in the next two methods. A batch goes when it is full, when
// lingers are cut short, or at lingerBegan plus its linger.

// cutsLingersShort reports whether there are items, and a reason not to wait for more.
func (s *state[T]) cutsLingersShort() bool {
	return s.items.Len() > 0 && (s.oldest < s.unflushed ||
		s.putIsBlocked() ||
		s.scale != nil && s.scale.fillsBatch())
}

// lingerBegan returns when both the first item and a call were there, or the
// zero time if there is no item.
func (s *state[T]) lingerBegan(called moment) time.Time {
	if s.items.Len() == 0 {
		return time.Time{}
	}
	return s.timeline.start.Add(max(called, s.timeline.firstItem))
}

// lingerEnd returns when the linger of t ends, or the zero time if none is running.
func (s *state[T]) lingerEnd(t *take[T]) time.Time {
	if t.linger == 0 || s.items.Len() == 0 {
		return time.Time{}
	}
	return s.lingerBegan(t.called).Add(t.linger)
}

// lingerPredicates puts the batching rule in terms that the monitor can index. No
// expression belongs to one call, so an exit costs the same however many linger.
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
		if s.seniorIsDue() {
			return time.Time{}
		}
		return s.lingerBegan(0)
	})
	sinceStart := autosynch.Since(func(s *state[T]) time.Time { return s.timeline.start })
	return func(s *state[T], t *take[T]) autosynch.Predicate[state[T]] {
		late := sinceItem.AtLeast(t.linger)
		// Only a call that is younger than the first item has a time of its own to keep.
		if t.called > s.timeline.firstItem {
			late = late.And(sinceStart.AtLeast(t.called + min(t.linger, math.MaxInt64-t.called)))
		}
		return largestDue.AtLeast(t.least).Or(late)
	}
}

// Without FIFO, a call that begins to linger counts as newly arrived. It is not woken
// to queue again. Instead the takes that were blocked at that moment become seniors,
// and no lingering call is due while a senior is.

func (s *state[T]) seniorIsDue() bool {
	return len(s.seniors) > 0 && s.seniors[0] <= s.offer(s.items.Len())
}

// promoteTakes is left to the next put or blocked take, since a batch that the first
// put fills has not lingered. It passes over the line only if somebody is promoted.
func (s *state[T]) promoteTakes() {
	if s.lingerNew && s.takes.Len() > s.timeline.watchers+len(s.seniors) {
		for t := range s.takes.All() {
			if t.linger == 0 && !t.senior {
				t.senior, s.seniors = true, append(s.seniors, t.least)
			}
		}
		slices.Sort(s.seniors)
	}
	s.lingerNew = false
}
