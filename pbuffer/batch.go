package pbuffer

import (
	"context"
	"math"
	"time"

	"github.com/autosynch/monitors/autosynch"
)

// TakeBatch moves a batch to dst and returns its size. It waits for a first
// item, and then for up to linger until it can fill dst or the buffer is full.
// It never returns 0 and nil unless dst is empty.
//
// Items stay in the buffer while it lingers, so other takers may get them, and
// if ctx ends it returns ctx.Err() and none is lost. After Close it returns what
// is left, and then 0 and [ErrClosed]. It panics if linger is negative.
func (b *Buffer[T]) TakeBatch(ctx context.Context, dst []T, linger time.Duration) (int, error) {
	if linger < 0 {
		panic("pbuffer: TakeBatch with a negative linger")
	}
	want := batch{min(len(dst), b.capacity), linger}
	s := b.m.Enter()
	defer b.m.Exit()
	if err := b.refuse(ctx, 0); err != nil || len(dst) == 0 {
		return 0, err
	}
	for !s.canTake(1) || !s.completes(want) {
		var err error
		if b.fifo {
			err = b.gatherInLine(ctx, s, want)
		} else {
			err = b.gather(ctx, s, want)
		}
		if err != nil {
			return 0, err
		}
		if s.items.Len() > 0 || s.closed {
			break
		}
	}
	return s.takeUpTo(dst)
}

// A batch is what a call of TakeBatch asks for.
type batch struct {
	full   int
	linger time.Duration
}

// completes reports whether a call that has seen an item is done without lingering.
func (s *state[T]) completes(want batch) bool {
	return s.items.Len() >= want.full || want.linger == 0 || s.closed
}

// gatherInLine waits for a batch in a FIFO buffer, where only the first lingers.
func (b *Buffer[T]) gatherInLine(ctx context.Context, s *state[T], want batch) error {
	place := s.takers.Join(1)
	defer s.takers.Leave(place)
	myTurn := b.taking.turn.Is(place.Ticket)
	if err := b.m.WaitUntil(ctx, myTurn); err != nil || s.completes(want) {
		return err
	}
	place.Value = want.full
	return b.linger(ctx, myTurn, want.linger)
}

// A vigil is one call lingering on behalf of all, so that a first item does not
// wake every idle TakeBatch to start a timer. The others sleep on unless they
// would be done sooner. Ending a vigil is always safe: it wakes a successor.
type vigil struct {
	// The keeper's batch, with its linger counted from since. Zero if there is none.
	batch
	// since is when the first item was seen. It outlasts a keeper that gives up,
	// but not the items.
	since time.Time
}

// wakesLingersUpTo returns the longest linger that the vigil does not cover.
func (s *state[T]) wakesLingersUpTo() time.Duration {
	switch {
	case s.closed:
		return math.MaxInt64
	case s.items.Len() == 0:
		return -1
	case s.vigil.linger == 0:
		return math.MaxInt64
	}
	return s.vigil.linger - 1
}

// fillsBatchesUpTo returns the largest batch that can be filled while the
// keeper's cannot. Once that can, the keeper wakes and ends the vigil.
func (s *state[T]) fillsBatchesUpTo() int {
	if n := s.items.Len(); n < s.vigil.full {
		return n
	}
	return 0
}

// gather waits for a batch. Other takers may have emptied the buffer by its end.
func (b *Buffer[T]) gather(ctx context.Context, s *state[T], want batch) error {
	called := time.Now()
	err := b.m.WaitUntil(ctx, b.uncovered.AtLeast(want.linger).Or(b.fillable.AtLeast(want.full)))
	if err != nil {
		return err
	}
	if s.completes(want) {
		s.vigil.since = time.Time{}
		return nil
	}
	now := time.Now()
	if s.vigil.since.IsZero() {
		s.vigil.since = now
	}
	// A call that came after the first item starts its linger late.
	late := max(0, called.Sub(s.vigil.since))
	s.vigil.batch = batch{want.full, want.linger + min(late, math.MaxInt64-want.linger)}
	elapsed := now.Sub(s.vigil.since) - late
	err = b.linger(ctx, b.taking.available.AtLeast(want.full), want.linger-elapsed)
	s.vigil.batch = batch{}
	if err == nil {
		s.vigil.since = time.Time{}
	}
	return err
}

// linger waits for full, for at most d. Only the end of ctx is an error.
func (b *Buffer[T]) linger(ctx context.Context, full autosynch.Predicate[state[T]], d time.Duration) error {
	limited, cancel := context.WithTimeout(ctx, d)
	defer cancel()
	if b.m.WaitUntil(limited, full) != nil {
		return ctx.Err()
	}
	return nil
}
