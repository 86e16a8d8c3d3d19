//go:build explore

package autosynch_test

import (
	"context"
	"errors"
	"slices"

	"github.com/autosynch/monitors/internal/test/explore"
	"github.com/autosynch/monitors/internal/test/testkit"
	"github.com/autosynch/monitors/pbuffer"
	"github.com/autosynch/monitors/philosophers"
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

// cancelledFirst has a call's context end before anything admits it. setUp
// returns the call and what would admit it.
func cancelledFirst(name string, setUp func() (call func(context.Context) error, admit func())) scenario {
	return scenario{name + "CancelledFirst", 3, func() {
		ctx := explore.NewContext()
		call, admit := setUp()
		together(
			func() { expect(call(ctx) != nil, "went ahead after its context ended") },
			func() { ctx.Cancel(); admit() })
	}}
}

func takeCancelledFirst(name string, take func(context.Context, *pbuffer.Buffer[int], []int) error) scenario {
	return cancelledFirst(name, func() (func(context.Context) error, func()) {
		b := pbuffer.New[int](1)
		return func(ctx context.Context) error { return take(ctx, b, make([]int, 1)) }, func() { b.TryPut(1) }
	})
}

var packageScenarios = []scenario{
	cancelledFirst("RWTicket", func() (func(context.Context) error, func()) {
		var l rwticket.RWMutex
		l.Lock()
		return l.RLockContext, l.Unlock
	}),
	cancelledFirst("Semaphore", func() (func(context.Context) error, func()) {
		s := structures.NewSemaphore(1)
		s.TryAcquire(1)
		return func(ctx context.Context) error { return s.Acquire(ctx, 1) }, func() { s.Release(1) }
	}),
	cancelledFirst("QueuePut", func() (func(context.Context) error, func()) {
		q := structures.NewQueue[int](1)
		q.TryPut(1)
		return func(ctx context.Context) error { return q.Put(ctx, 2) }, func() { q.TryTake() }
	}),
	cancelledFirst("QueueTake", func() (func(context.Context) error, func()) {
		q := structures.NewQueue[int](1)
		return func(ctx context.Context) error { return testkit.ErrorOf(q.Take(ctx)) }, func() { q.TryPut(1) }
	}),
	cancelledFirst("Pool", func() (func(context.Context) error, func()) {
		p := structures.NewPool(1, func(context.Context) (int, error) { return 0, nil }, nil)
		lease, _ := p.Acquire(background)
		return func(ctx context.Context) error { return testkit.ErrorOf(p.Acquire(ctx)) }, lease.Release
	}),
	cancelledFirst("Philosophers", func() (func(context.Context) error, func()) {
		table, full := philosophers.NewTable(2), false
		parked("neighbour", func() {
			_ = table.Eat(background, 1, func() { explore.Await("eat", func() bool { return full }) })
		})
		return func(ctx context.Context) error { return table.Eat(ctx, 0, func() {}) }, func() { full = true }
	}),
	cancelledFirst("BufferPut", func() (func(context.Context) error, func()) {
		b := pbuffer.New[int](1)
		b.TryPut(1)
		return func(ctx context.Context) error { return b.Put(ctx, 2) }, func() { b.TryTakeInto(make([]int, 1)) }
	}),
	takeCancelledFirst("TakeInto", func(ctx context.Context, b *pbuffer.Buffer[int], dst []int) error {
		return b.TakeInto(ctx, dst)
	}),
	takeCancelledFirst("TakeAtLeast", func(ctx context.Context, b *pbuffer.Buffer[int], dst []int) error {
		return testkit.ErrorOf(b.TakeAtLeast(ctx, dst, 1))
	}),
	takeCancelledFirst("TakeBatch", func(ctx context.Context, b *pbuffer.Buffer[int], dst []int) error {
		return testkit.ErrorOf(b.TakeBatch(ctx, dst, 0))
	}),
	{"SemaphoreTryAfterRelease", 3, func() {
		s := newCheckedSemaphore(3)
		expect(s.TryAcquire(3), "no permit")
		parked("waiter", func() { expect(s.Acquire(background, 1) == nil, "Acquire failed") })
		s.Release(3)
		expect(!s.TryAcquire(3), "took the waiter's permit")
		expect(s.TryAcquire(2), "refused permits that nobody wants")
	}},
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
