package structures

import (
	"context"
	"sync"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/internal/check"
	"github.com/autosynch/monitors/internal/errs"
)

// A Semaphore limits the total weight of its holders. It has the methods of
// golang.org/x/sync/semaphore, and can also be resized, closed and drained. Make
// one with [NewSemaphore].
//
// Requests are granted in order of arrival, so a large one at the head holds up
// smaller ones that would fit, unless [Barging] is given.
type Semaphore struct {
	loans   check.WeightedLoans
	barging bool
	once    sync.Once // for makeLines
	acquire *autosynch.Line[permits, int64]
	drain   *autosynch.Line[permits, struct{}]
	m       autosynch.Monitor[permits]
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
	mustNotBeNegative(n, "semaphore size")
	var all SemaphoreOption
	for _, o := range opts {
		all.barging = all.barging || o.barging
		all.waitForResize = all.waitForResize || o.waitForResize
	}
	return &Semaphore{barging: all.barging, m: *autosynch.New(permits{size: n, waitForResize: all.waitForResize})}
}

func (sem *Semaphore) makeLines() {
	sem.acquire = autosynch.NewLine(&sem.m, autosynch.Operation[permits, int64]{
		Guard:    (*permits).canSettle,
		Body:     (*permits).settle,
		Describe: func(s *permits, n, ahead *int64) string { return s.describeRequest(*n, ahead != nil) },
	})
	sem.drain = autosynch.NewLine(&sem.m, autosynch.Operation[permits, struct{}]{
		Guard: func(s *permits, _ *struct{}) bool {
			next := sem.acquire.Front()
			return s.held == 0 && (next == nil || !s.canSettle(next))
		},
		Describe: func(s *permits, _, _ *struct{}) string { return "drains; " + s.describe() },
	})
}

// Acquire waits for n permits and takes them. It fails with [ErrTooLarge] if n
// exceeds the size, now or while it waits, unless [WaitForResize] was given, and
// with [ErrClosed] once the semaphore is closed. Acquiring zero never waits. It
// panics if n is negative.
func (sem *Semaphore) Acquire(ctx context.Context, n int64) error {
	mustNotBeNegative(n, "semaphore weight")
	errs.MustBeContext(ctx, "structures")
	if sem.barging {
		return sem.lend(n, sem.barge(ctx, n))
	}
	sem.once.Do(sem.makeLines)
	err := sem.acquire.DoFunc(ctx, func(s *permits, weight *int64) (done bool, err error) {
		*weight = n
		s.heaviest = max(s.heaviest, n)
		return n == 0, s.refuse(n)
	}, nil)
	return sem.lend(n, err)
}

// lend notes the caller as a holder of n unless there is an error, which it returns.
func (sem *Semaphore) lend(n int64, err error) error {
	if err == nil {
		sem.loans.Lend(n)
	}
	return err
}

// barge takes its permits itself. Handing them to a sleeper would make the running
// goroutines wait too, which is what barging is there to avoid.
func (sem *Semaphore) barge(ctx context.Context, n int64) error {
	s := sem.m.Enter()
	defer sem.m.Exit()
	err := ctx.Err()
	if err == nil && !s.canSettle(&n) {
		err = sem.m.WaitUntil(ctx, permitsFree.AtLeast(n).Or(permitsLimit.Below(n)))
	}
	if err != nil {
		return err
	}
	return s.settle(&n)
}

// TryAcquire takes n permits if [Semaphore.Acquire] would do so without waiting,
// and reports whether it did. It panics if n is negative.
func (sem *Semaphore) TryAcquire(n int64) bool {
	mustNotBeNegative(n, "semaphore weight")
	sem.once.Do(sem.makeLines)
	s := sem.m.Enter()
	defer sem.m.Exit()
	return (n == 0 || sem.acquire.Len() == 0) && s.canSettle(&n) && sem.lend(n, s.settle(&n)) == nil
}

// Release gives back n permits, also after Close. It panics if n is negative or
// more than is held.
func (sem *Semaphore) Release(n int64) {
	mustNotBeNegative(n, "semaphore weight")
	sem.m.Do(func(s *permits) {
		if n > s.held {
			panic("structures: semaphore released more than is held")
		}
		s.held -= n
		sem.loans.Return(n)
	})
}

// Resize sets the number of permits. Holders keep theirs even if that is now too
// many. Waiters that want more than n fail, unless [WaitForResize] was given. With
// [Barging], one may succeed if the size has grown again before it wakes. Resize panics
// if n is negative.
//
// Shrinking below the weight of an earlier request costs one pass over the waiters.
func (sem *Semaphore) Resize(n int64) {
	mustNotBeNegative(n, "semaphore size")
	sem.once.Do(sem.makeLines)
	sem.m.Do(func(s *permits) {
		s.size = n
		if limit := s.limit(); s.heaviest > limit {
			sem.acquire.MoveToFront(func(weight *int64) bool { return *weight > limit })
			s.heaviest = limit
		}
	})
}

// Close makes every acquisition fail, now and later. Closing again does nothing.
func (sem *Semaphore) Close() {
	sem.m.Do(func(s *permits) { s.closed = true })
}

// Drain waits until no permit is held, also after Close. It does not keep new requests
// out. A permit that a Release passes straight to a waiter counts as held throughout, so
// a busy semaphore may never drain. To shut down, call Close and then Drain.
func (sem *Semaphore) Drain(ctx context.Context) error {
	errs.MustBeContext(ctx, "structures")
	sem.once.Do(sem.makeLines)
	_, err := sem.drain.Do(ctx, struct{}{})
	return err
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
//
// In checking mode it lists the holders too. A Release does not say whose permits it
// gives back. If the calling goroutine holds that many, they are taken to be its own.
// Where that leaves a doubt, every call site that may hold them is listed as uncertain.
func (sem *Semaphore) Snapshot() autosynch.Snapshot {
	s := sem.m.Snapshot()
	s.Holders = sem.loans.Holders()
	return s
}
