package pbuffer

import (
	"context"
	"time"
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
	n := len(dst)
	s := b.m.Enter()
	defer b.m.Exit()
	if err := b.refuse(ctx, n); err != nil {
		return err
	}
	if !s.canTake(n) {
		if err := b.awaitItems(ctx, s, n); err != nil {
			return err
		}
		if s.items.Len() < n {
			return ErrClosed
		}
	}
	s.read(dst)
	return nil
}

// TryTakeInto is [Buffer.TakeInto] without the waiting. It reports whether it
// filled dst.
func (b *Buffer[T]) TryTakeInto(dst []T) bool {
	s := b.m.Enter()
	defer b.m.Exit()
	if !s.canTake(len(dst)) {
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
	s := b.m.Enter()
	defer b.m.Exit()
	if err := b.refuse(ctx, min); err != nil || len(dst) == 0 {
		return 0, err
	}
	if min == 0 && s.takers.Len() > 0 {
		return 0, nil // What there is belongs to those in line.
	}
	if !s.canTake(min) {
		if err := b.awaitItems(ctx, s, min); err != nil {
			return 0, err
		}
	}
	return s.takeUpTo(dst)
}

func (s *state[T]) canTake(n int) bool {
	return n == 0 || n <= s.items.Len() && s.takers.Len() == 0
}

func (s *state[T]) read(dst []T) {
	if s.items.Read(dst); s.items.Len() == 0 {
		s.vigil.since = time.Time{}
	}
}

func (s *state[T]) takeUpTo(dst []T) (int, error) {
	n := min(len(dst), s.items.Len())
	if n == 0 && s.closed {
		return 0, ErrClosed
	}
	s.read(dst[:n])
	return n, nil
}

// awaitItems waits until the caller may take n items, or what Close left.
func (b *Buffer[T]) awaitItems(ctx context.Context, s *state[T], n int) error {
	if b.fifo {
		return b.awaitTurn(ctx, &b.taking, &s.takers, n)
	}
	return b.m.WaitUntil(ctx, b.taking.available.AtLeast(n))
}
