package structures

import (
	"context"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/internal/errs"
)

// A Semaphore limits the total weight of its holders. It has the methods of
// golang.org/x/sync/semaphore, and can also be resized, closed and drained. Make
// one with [NewSemaphore].
//
// Requests are granted in order of arrival, so a large one at the head holds up
// smaller ones that would fit, unless [Barging] is given.
type Semaphore struct {
	m autosynch.Monitor[permits]
}

// A SemaphoreOption configures a [Semaphore].
type SemaphoreOption struct{ barging, waitForResize bool }

// Barging lets any request that fits go ahead, past those that wait. It is much
// faster under contention, but small requests can starve a large one. Those that
// wait wake one after another, also on Close.
func Barging() SemaphoreOption { return SemaphoreOption{barging: true} }

// WaitForResize makes a request above the size wait for [Semaphore.Resize], where
// it would fail with [ErrTooLarge]. A size of zero is then a pause. Unless
// [Barging] is given too, such a request holds up those behind it.
func WaitForResize() SemaphoreOption { return SemaphoreOption{waitForResize: true} }

// NewSemaphore returns a semaphore with n permits. It panics if n is negative.
func NewSemaphore(n int64, opts ...SemaphoreOption) *Semaphore {
	sem := new(Semaphore)
	sem.m.Do(func(s *permits) {
		for _, o := range opts {
			s.barging = s.barging || o.barging
			s.waitForResize = s.waitForResize || o.waitForResize
		}
	})
	sem.Resize(n)
	return sem
}

// Acquire waits for n permits and takes them. It fails with [ErrTooLarge] if n
// exceeds the size, now or while it waits, unless [WaitForResize] was given, and
// with [ErrClosed] once the semaphore is closed. Acquiring zero never waits. It
// panics if n is negative.
func (sem *Semaphore) Acquire(ctx context.Context, n int64) error {
	mustNotBeNegative(n, "semaphore weight")
	s, waits := sem.m.Enter(), false
	defer func() {
		if !waits {
			sem.m.Exit()
		}
	}()
	if err := errs.Ended(ctx, "structures"); err != nil {
		return err
	}
	if s.grants(n) {
		s.held += n
		return nil
	}
	if err := s.refuse(n); err != nil {
		return err
	}
	if s.barging {
		return sem.barge(ctx, s, n)
	}
	waits = true
	return sem.queue(ctx, s, n)
}

// TryAcquire takes n permits if [Semaphore.Acquire] would do so without waiting,
// and reports whether it did. It panics if n is negative.
func (sem *Semaphore) TryAcquire(n int64) bool {
	mustNotBeNegative(n, "semaphore weight")
	s := sem.m.Enter()
	defer sem.m.Exit()
	if !s.grants(n) {
		return false
	}
	s.held += n
	return true
}

// Release gives back n permits, also after Close. It panics if n is negative or
// more than is held.
func (sem *Semaphore) Release(n int64) {
	mustNotBeNegative(n, "semaphore weight")
	s := sem.m.Enter()
	defer sem.m.Exit()
	if n > s.held {
		panic("structures: semaphore released more than is held")
	}
	s.held -= n
}

// Resize sets the number of permits. Holders keep theirs even if that is now too
// many. Waiters that want more than n fail, unless [WaitForResize] was given, or
// they barge and the size has grown again by the time they wake. Resize panics if
// n is negative.
func (sem *Semaphore) Resize(n int64) {
	mustNotBeNegative(n, "semaphore size")
	sem.m.Do(func(s *permits) { s.resize(n) })
}

// Close makes every acquisition fail, now and later. Closing again does nothing.
func (sem *Semaphore) Close() {
	sem.m.Do(func(s *permits) { s.closed = true })
}

// Drain waits until no permit is held, also after Close. It does not keep new
// requests out, and permits that pass straight to the next in line stay held. To
// shut down, call Close and then Drain.
func (sem *Semaphore) Drain(ctx context.Context) error {
	errs.MustBeContext(ctx, "structures")
	sem.m.Enter()
	return sem.m.ExitWhen(ctx, permitsDrained, permitDrain{})
}

// Held returns the number of permits that are held. After a Resize it can exceed
// the size.
func (sem *Semaphore) Held() int64 {
	s := sem.m.Enter()
	defer sem.m.Exit()
	return s.held
}

// Size returns the number of permits, held or not.
func (sem *Semaphore) Size() int64 {
	s := sem.m.Enter()
	defer sem.m.Exit()
	return s.size
}

// Snapshot describes the blocked calls, as [autosynch.Monitor.Snapshot] does.
func (sem *Semaphore) Snapshot() autosynch.Snapshot {
	var held string
	sem.m.Do(func(s *permits) { held = s.describe() })
	return reword(sem.m.Snapshot(), " || limit < ", func(wanted, _ string) string { return "wants " + wanted + "; " + held })
}
