package structures

import (
	"context"
	"math/bits"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/internal/container/line"
	"github.com/autosynch/monitors/internal/errs"
)

// A Semaphore limits the total weight of its holders. It has the methods of
// golang.org/x/sync/semaphore, and can also be resized and closed. Make one with
// [NewSemaphore].
//
// Requests are granted in order of arrival, so a large one at the head holds up
// smaller ones that would fit, unless [Barging] is given.
type Semaphore struct {
	m       autosynch.Monitor[permits]
	barging bool
}

type permits struct {
	size, held int64
	closed     bool
	queue      line.Line[int64] // the weights wanted; empty if barging
	wanted     sum              // of the queue
}

var (
	permitsFree = autosynch.Threshold(func(s *permits) int64 { return s.size - s.held }).Named("free")
	permitsTurn = autosynch.Eq(func(s *permits) uint64 { return line.Turn(&s.queue, s.size-s.held) }).Named("turn")

	// One comparison with this covers both ways in which a wait becomes hopeless.
	permitsLimit = autosynch.Threshold(func(s *permits) int64 {
		if s.closed {
			return 0
		}
		return s.size
	}).Named("limit")
)

// A SemaphoreOption configures a [Semaphore].
type SemaphoreOption struct{ barging bool }

// Barging lets any request that fits go ahead, past those that wait. It is much
// faster under contention, but small requests can starve a large one.
func Barging() SemaphoreOption { return SemaphoreOption{barging: true} }

// NewSemaphore returns a semaphore with n permits. It panics if n is negative.
func NewSemaphore(n int64, opts ...SemaphoreOption) *Semaphore {
	sem := new(Semaphore)
	for _, o := range opts {
		sem.barging = sem.barging || o.barging
	}
	sem.Resize(n)
	return sem
}

// Acquire waits for n permits and takes them. It fails with [ErrTooLarge] if n
// exceeds the size, now or while it waits, and with [ErrClosed] once the
// semaphore is closed. Acquiring zero never waits. It panics if n is negative.
func (sem *Semaphore) Acquire(ctx context.Context, n int64) error {
	mustNotBeNegative(n, "semaphore weight")
	s := sem.m.Enter()
	defer sem.m.Exit()
	if err := errs.Ended(ctx, "structures"); err != nil {
		return err
	}
	if !s.grants(n) {
		if err := sem.await(ctx, s, n); err != nil {
			return err
		}
	}
	s.held += n
	return nil
}

func (sem *Semaphore) await(ctx context.Context, s *permits, n int64) error {
	if err := s.refuse(n); err != nil {
		return err
	}
	var granted autosynch.Predicate[permits]
	if sem.barging {
		granted = permitsFree.AtLeast(n)
	} else {
		place := s.queue.Join(n)
		defer s.queue.Leave(place)
		s.wanted.add(n)
		defer s.wanted.subtract(n)
		granted = permitsTurn.Is(place.Ticket)
	}
	if err := sem.m.WaitUntil(ctx, granted.Or(permitsLimit.Below(n))); err != nil {
		return err
	}
	return s.refuse(n)
}

// grants reports whether n can be had without delaying anybody in the queue. If
// all of those fit too, they are only waiting to be scheduled.
func (s *permits) grants(n int64) bool {
	free := s.size - s.held
	return !s.closed && (n == 0 || n <= free && s.wanted.atMost(free-n))
}

// A sum of weights can pass 64 bits.
type sum struct{ high, low uint64 }

func (s *sum) add(n int64) {
	var carry uint64
	s.low, carry = bits.Add64(s.low, uint64(n), 0)
	s.high += carry
}

func (s *sum) subtract(n int64) {
	var borrow uint64
	s.low, borrow = bits.Sub64(s.low, uint64(n), 0)
	s.high -= borrow
}

func (s *sum) atMost(n int64) bool { return s.high == 0 && s.low <= uint64(n) }

func (s *permits) refuse(n int64) error {
	switch {
	case s.closed:
		return ErrClosed
	case n > s.size:
		return ErrTooLarge
	}
	return nil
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
// many. Waiters that want more than n fail, unless it has grown again by the
// time they wake. It panics if n is negative.
func (sem *Semaphore) Resize(n int64) {
	mustNotBeNegative(n, "semaphore size")
	sem.m.Do(func(s *permits) { s.size = n })
}

// Close makes every acquisition fail, now and later. Closing again does nothing.
func (sem *Semaphore) Close() {
	sem.m.Do(func(s *permits) { s.closed = true })
}

// Snapshot describes the blocked calls, as [autosynch.Monitor.Snapshot] does.
func (sem *Semaphore) Snapshot() autosynch.Snapshot { return sem.m.Snapshot() }
