package await

import (
	"github.com/autosynch/monitors/internal/container"
	"github.com/autosynch/monitors/internal/park"
	"github.com/autosynch/monitors/internal/primitive"
	"github.com/autosynch/monitors/internal/snapshot"
)

// A waiter is the record of one blocked Await or RAwait. It is protected as its
// queue is, but for sleepID and gate.
type waiter struct {
	park.Parker
	seat    container.Seat[waiter]
	list    *waitList
	holds   func() bool
	arrival uint64
	losses  uint8 // how often it was chosen and then found its condition false
	awake   bool  // a scan has chosen it, and it has not yet had the lock
	failure any   // see keepFailure
	snapshot.Trace

	// sleepID is new for each sleep, and whoever changes it to zero wakes the
	// waiter. That is a scan, or a release that no longer has the lock.
	sleepID primitive.Uint64
	// gate is locked while the mutex is reserved for this waiter, and other writers
	// block on it. One gate for all would shut out a waiter that was blocked on it
	// when its own turn came.
	gate primitive.Mutex
}

// A sleeper is one sleep of a waiter, or none. It may be used without the lock.
type sleeper struct {
	waiter *waiter
	id     uint64
	waker  park.Waker
}

func (w *waiter) sleeper() sleeper { return sleeper{w, w.sleepID.Load(), w.Waker()} }

// claim reports whether the caller is the one to end this sleep.
func (s sleeper) claim() bool { return s.id != 0 && s.waiter.sleepID.CompareAndSwap(s.id, 0) }

// keepFailure saves for w a panic that its condition raises on this goroutine. If
// that is a report about the locks that this goroutine holds, w would not meet it.
func (w *waiter) keepFailure() {
	defer func() {
		if r := recover(); r != nil {
			w.failure = r
		}
	}()
	w.holds()
}

// A waitList holds readers or writers. A closure cannot be indexed,
// so the conditions lie in an array, oldest first, for a scan to run through. A
// waiter that is awake keeps its seat, with a nil condition.
type waitList struct {
	container.Roster[func() bool, waiter]
	awake int
}

func (l *waitList) asleep() int { return l.Len() - l.awake }

func (l *waitList) markAwake(w *waiter) {
	w.awake = true
	l.awake++
	l.Set(&w.seat, nil)
}

func (l *waitList) markAsleep(w *waiter) {
	w.awake = false
	l.awake--
	l.Set(&w.seat, w.holds)
}
