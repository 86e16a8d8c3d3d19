//go:build explore

package scenarios_test

import (
	"context"
	"slices"

	"github.com/autosynch/monitors/internal/test/explore"
	"github.com/autosynch/monitors/structures"
)

// A checkedSemaphore tests that the weight held never passes the size.
type checkedSemaphore struct {
	*structures.Semaphore
	size, held int64
}

func newCheckedSemaphore(size int64, opts ...structures.SemaphoreOption) *checkedSemaphore {
	return &checkedSemaphore{Semaphore: structures.NewSemaphore(size, opts...), size: size}
}

// using acquires and releases n, and accepts only the given errors.
func (s *checkedSemaphore) using(ctx context.Context, n int64, allowed ...error) func() {
	return func() {
		if err := s.Acquire(ctx, n); err != nil {
			expect(slices.Contains(allowed, err), "Acquire: %v", err)
			return
		}
		s.held += n
		explore.Await("hold", nil)
		expect(s.held <= s.size, "%d of %d held", s.held, s.size)
		s.held -= n
		s.Release(n)
	}
}

func semaphoreContention(opts ...structures.SemaphoreOption) func() {
	return func() {
		s, ctx := newCheckedSemaphore(3, opts...), explore.NewContext()
		together(s.using(background, 2), s.using(ctx, 3, context.Canceled), s.using(background, 1), ctx.Cancel)
		expect(s.TryAcquire(3), "permits were lost")
	}
}

var _ = register("Semaphore", []scenario{
	cancelledFirst("", func() (func(context.Context) error, func()) {
		s := structures.NewSemaphore(1)
		s.TryAcquire(1)
		return func(ctx context.Context) error { return s.Acquire(ctx, 1) }, func() { s.Release(1) }
	}),
	{"TryAfterRelease", 3, func() {
		s := newCheckedSemaphore(3)
		expect(s.TryAcquire(3), "no permit")
		parked("waiter", func() { expect(s.Acquire(background, 1) == nil, "Acquire failed") })
		s.Release(3)
		expect(!s.TryAcquire(3), "took the waiter's permit")
		expect(s.TryAcquire(2), "refused permits that nobody wants")
	}},
	{"NoOvertakingBeforeShrink", 3, func() {
		s := structures.NewSemaphore(2)
		expect(s.TryAcquire(2), "no permit")
		parked("waiter", func() { expect(s.Acquire(background, 1) == nil, "Acquire failed") })
		s.Release(2)
		expect(s.Acquire(background, 1) == nil, "Acquire failed")
		s.Resize(1)
		expect(s.Held() == 2, "the later call holds, and the earlier one does not")
	}},
	{"ShrinkBehindTheHead", 3, func() {
		s, ctx := newCheckedSemaphore(3), explore.NewContext()
		expect(s.TryAcquire(3), "no permit")
		parked("head", s.using(background, 1))
		parked("large", s.using(ctx, 3, structures.ErrTooLarge, context.Canceled))
		parked("last", s.using(background, 2))
		together(func() { s.Resize(2) }, ctx.Cancel)
		expect(s.Snapshot().Stats.Waiting == 2, "the wrong calls still wait")
		explore.Atomically(func() { s.Release(3) })
	}},
	{"PauseAndDrain", 2, func() {
		s := newCheckedSemaphore(1, structures.WaitForResize())
		together(s.using(background, 1), s.using(background, 1), func() {
			s.Resize(0)
			expect(s.Drain(background) == nil && s.Held() == 0, "drained with permits held")
			s.Resize(1)
		})
	}},
	{"Contention", 2, semaphoreContention()},
	{"Barging", 2, semaphoreContention(structures.Barging())},
	{"CancelledHead", 4, func() {
		s, ctx := newCheckedSemaphore(2), explore.NewContext()
		expect(s.TryAcquire(1), "no permit")
		parked("head", s.using(ctx, 2, context.Canceled))
		together(s.using(background, 1), ctx.Cancel)
	}},
	{"ResizeAndClose", 2, func() {
		s := newCheckedSemaphore(2)
		expect(s.TryAcquire(2), "no permit")
		together(
			s.using(background, 2, structures.ErrTooLarge, structures.ErrClosed),
			s.using(background, 1, structures.ErrClosed),
			func() { s.Resize(1); s.Release(2) },
			s.Close)
	}},
})
