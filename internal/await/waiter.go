package await

import (
	_ "sync/atomic" // Without it, the compiler does not inline the methods of primitive.Uint64.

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
	// strayWakeUp is set if it was cancelled as it was chosen. The waker may then still be
	// using the record, without the lock, so the record is not used again.
	strayWakeUp bool
	nextToWake  *waiter
	failure     any // see keepFailure
	snapshot.Trace

	// sleepID is new for each sleep, and whoever changes it to zero wakes the
	// waiter. That is a scan, or a release that no longer has the lock.
	sleepID primitive.Uint64
	// gate is locked while the mutex is reserved for this waiter, and other writers
	// block on it. One gate for all would shut out a waiter that was blocked on it
	// when its own turn came.
	gate primitive.Mutex
}

// claim reports whether the caller is the one to end the sleep with that id. It needs no lock.
func (w *waiter) claim(id uint64) bool { return id != 0 && w.sleepID.CompareAndSwap(id, 0) }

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
	awake, maxAwake int
}

func (l *waitList) mayWake() bool { return l.awake < l.Len() && l.awake < l.maxAwake }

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
