//go:build explore

package autosynch_test

import (
	"context"
	"errors"
	"slices"

	"github.com/autosynch/monitors/internal/explore"
	"github.com/autosynch/monitors/pbuffer"
	"github.com/autosynch/monitors/rwticket"
	"github.com/autosynch/monitors/structures"
)

// A checkedLock tests exclusion, and records the order of admission.
type checkedLock struct {
	rwticket.RWMutex
	readers, writers int
	admitted         []string
}

func (l *checkedLock) hold(name string, count *int) {
	l.admitted = append(l.admitted, name)
	*count++
	explore.Await("hold", nil)
	expect(l.writers == 0 || l.writers+l.readers == 1, "%d writers with %d readers", l.writers, l.readers)
	*count--
}

func (l *checkedLock) writing(ctx context.Context, name string) func() {
	return func() {
		if l.LockContext(ctx) == nil {
			l.hold(name, &l.writers)
			l.Unlock()
		}
	}
}

func (l *checkedLock) reading(ctx context.Context, name string) func() {
	return func() {
		if l.RLockContext(ctx) == nil {
			l.hold(name, &l.readers)
			l.RUnlock()
		}
	}
}

func (l *checkedLock) mustBeFree() { expect(l.TryLock(), "the lock is left held") }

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

func bufferClose(opts ...pbuffer.Option) func() {
	return func() {
		b := pbuffer.New[int](2, opts...)
		put, taken := 0, 0
		count := func(total *int, n int, err error) {
			expect(err == nil || errors.Is(err, pbuffer.ErrClosed), "error %v", err)
			if err == nil {
				*total += n
			}
		}
		together(
			func() { count(&put, 2, b.Put(background, 1, 2)); count(&put, 1, b.Put(background, 3)) },
			func() { count(&taken, 1, b.TakeInto(background, make([]int, 1))) },
			func() { count(&taken, 2, b.TakeInto(background, make([]int, 2))) },
			b.Close)
		expect(put == taken+b.Len(), "%d put, %d taken, %d left", put, taken, b.Len())
	}
}

var packageScenarios = []scenario{
	{"RWTicketFastPath", 5, func() {
		var l checkedLock
		together(
			func() { l.Lock(); l.hold("w", &l.writers); l.Unlock() },
			func() { l.RLock(); l.hold("r", &l.readers); l.RUnlock() })
		l.mustBeFree()
	}},
	{"RWTicketMixed", 2, func() {
		var l checkedLock
		ctx := explore.NewContext()
		together(l.reading(background, "r1"), l.writing(ctx, "w"), l.reading(background, "r2"), ctx.Cancel)
		l.mustBeFree()
	}},
	{"RWTicketOrder", 2, func() {
		var l checkedLock
		l.RLock()
		parked("w", l.writing(background, "w"))
		parked("r", l.reading(background, "r"))
		together(l.RUnlock, func() {
			if l.TryRLock() {
				l.hold("try", &l.readers)
				l.RUnlock()
			}
		})
		expect(l.admitted[0] == "w", "admitted %v", l.admitted)
		l.mustBeFree()
	}},
	{"RWTicketAbandoned", 3, func() {
		var l checkedLock
		ctx := explore.NewContext()
		l.RLock()
		together(l.writing(ctx, "w"), l.reading(background, "r"), ctx.Cancel)
		expect(slices.Equal(l.admitted, []string{"r"}), "admitted %v", l.admitted)
		l.RUnlock()
		l.mustBeFree()
	}},
	{"RWTicketDowngrade", 2, func() {
		var l checkedLock
		l.Lock()
		together(l.writing(background, "w"), l.reading(background, "r"), func() {
			l.Downgrade()
			expect(!slices.Contains(l.admitted, "w"), "a writer came between")
			l.hold("downgraded", &l.readers)
			l.RUnlock()
		})
		l.mustBeFree()
	}},
	{"Semaphore", 2, semaphoreContention()},
	{"SemaphoreBarging", 2, semaphoreContention(structures.Barging())},
	{"SemaphoreCancelledHead", 4, func() {
		s, ctx := newCheckedSemaphore(2), explore.NewContext()
		expect(s.TryAcquire(1), "no permit")
		parked("head", s.using(ctx, 2, context.Canceled))
		together(s.using(background, 1), ctx.Cancel)
	}},
	{"SemaphoreResizeAndClose", 2, func() {
		s := newCheckedSemaphore(2)
		expect(s.TryAcquire(2), "no permit")
		together(
			s.using(background, 2, structures.ErrTooLarge, structures.ErrClosed),
			s.using(background, 1, structures.ErrClosed),
			func() { s.Resize(1); s.Release(2) },
			s.Close)
	}},
	{"BufferClose", 1, bufferClose()},
	{"FIFOBufferClose", 1, bufferClose(pbuffer.FIFO())},
}
