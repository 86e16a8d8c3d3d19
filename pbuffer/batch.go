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
// Whatever other takers do, the linger is over at the latest that long after both
// the call and the oldest item were there. It ends early if the buffer is full, a
// put is blocked, [Buffer.Flush] asks for it, or the items reach [Weights.Batch].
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
		s.blockedPuts > 0 && !s.headPutFits() ||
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

// lingerExprs puts the batching rule in terms that the monitor can index. No
// expression belongs to one call, so an exit costs the same however many linger.
type lingerExprs[T any] struct {
	batches    *autosynch.ThresholdExpr[state[T], int] // the largest that need not linger
	sinceItem  *autosynch.SinceExpr[state[T]]
	sinceStart *autosynch.SinceExpr[state[T]] // of the timeline

	headIsOver autosynch.Predicate[state[T]] // instead, if FIFO
}

// longAgo is the deadline of a take that need not linger. The zero time would mean never.
var longAgo = time.Time{}.Add(1)

func newLingerExprs[T any](fifo bool) lingerExprs[T] {
	if fifo {
		return lingerExprs[T]{
			headIsOver: autosynch.Since(func(s *state[T]) time.Time {
				switch head := s.takeLine.Head; {
				case head == nil:
					return time.Time{}
				case s.meets(head.Owner.demand):
					return longAgo
				default:
					return head.Owner.deadline(s)
				}
			}).AtLeast(0),
		}
	}
	return lingerExprs[T]{
		batches: autosynch.Threshold(func(s *state[T]) int {
			switch {
			case s.seniorIsDue():
				return 0
			case s.cutsLingersShort():
				return math.MaxInt
			}
			return s.offer(s.items.Len())
		}),
		sinceItem: autosynch.Since(func(s *state[T]) time.Time {
			if s.seniorIsDue() {
				return time.Time{}
			}
			return s.lingerBegan(0)
		}),
		sinceStart: autosynch.Since(func(s *state[T]) time.Time { return s.timeline.start }),
	}
}

// over returns the predicate that the linger of r, which is about to wait, is over.
func (e *lingerExprs[T]) over(s *state[T], r *takeRequest[T]) autosynch.Predicate[state[T]] {
	late := e.sinceItem.AtLeast(r.linger)
	// Only a call that is younger than the first item has a time of its own to keep.
	if r.called > s.timeline.firstItem {
		late = late.And(e.sinceStart.AtLeast(r.called + min(r.linger, math.MaxInt64-r.called)))
	}
	return e.batches.AtLeast(r.least).Or(late)
}

// deadline returns when the linger of r ends, or the zero time if none is running.
func (r *takeRequest[T]) deadline(s *state[T]) time.Time {
	began := s.lingerBegan(r.called)
	if r.linger == 0 || began.IsZero() {
		return time.Time{}
	}
	return began.Add(r.linger)
}
