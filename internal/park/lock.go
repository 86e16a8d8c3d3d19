//go:build !explore

package park

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// A Lock is a sync.Mutex that backs off before it parks.
//
// sync.Mutex does not spin while its processor has other goroutines to run, so a
// collision on a stay of 50 ns costs a goroutine switch. Spinning tightly would
// have the cores fight over one cache line. A pause lets the holder make a run of
// stays with its cache warm.
type Lock struct {
	mu sync.Mutex

	// The rest are hints, so a lost update does no harm.

	// credit rises when backing off gets the lock and falls when it does not, as
	// behind long stays. While it is negative, collisions park at once and count it up.
	credit atomic.Int32
	// firstPause grows while the lock is mostly held, and shrinks while it is mostly free.
	// A holder that does little else gains from a long run. One that has work to do
	// between its stays makes no run, and the pause would be wasted.
	firstPause atomic.Int32
}

const (
	// The pauses are in steps of about a cycle. All together they take some tens of microseconds.
	shortestPause, longestPause = 250, 16_000
	pauses                      = 12

	maxCredit = 64
	missCost  = 2
	rest      = 64 // collisions that park at once when the credit has run out, or after a hand-off
)

// Lock locks l.
func (l *Lock) Lock() { lockOr(l, (*Lock).lockSlow) }

// lockOr lets Lock be inlined: the compiler charges less for calling a parameter.
func lockOr(l *Lock, slow func(*Lock)) {
	if !l.mu.TryLock() {
		slow(l)
	}
}

// Unlock unlocks l.
func (l *Lock) Unlock() { l.mu.Unlock() }

// HandOff notes that l stays locked for a goroutine that has yet to be woken. That one
// runs when its waker blocks, so a waker that came back and paused would only delay it.
func (l *Lock) HandOff() { l.credit.Store(-rest) }

func (l *Lock) lockSlow() {
	credit := l.credit.Load()
	switch {
	case credit < 0:
		l.credit.Store(credit + 1)
	case credit == 0 && !hasOtherProcessors():
		l.credit.Store(-rest)
	case l.backOff():
		if credit < maxCredit {
			l.credit.Store(credit + 1)
		}
		return
	case credit > missCost:
		l.credit.Store(credit - missCost)
	default:
		l.credit.Store(-rest)
	}
	l.mu.Lock()
}

// hasOtherProcessors reports whether a holder can run while the caller pauses. It
// takes a lock of the runtime's, so it is asked only when there is no credit.
func hasOtherProcessors() bool { return runtime.NumCPU() > 1 && runtime.GOMAXPROCS(0) > 1 }

// backOff reports whether it got the lock.
func (l *Lock) backOff() bool {
	first := max(l.firstPause.Load(), shortestPause)
	steps := first
	for try := range pauses {
		_ = pause(steps)
		if l.mu.TryLock() {
			l.firstPause.Store(nextFirstPause(first, try == 0))
			return true
		}
		steps = min(2*steps, longestPause)
	}
	return false
}

func nextFirstPause(first int32, sufficed bool) int32 {
	if sufficed {
		return first - first/4
	}
	return min(2*first, longestPause)
}

// pause spends time and touches no memory. Its result keeps the loop from being dropped.
//
//go:noinline
func pause(steps int32) (sum int32) {
	for i := range steps {
		sum += i
	}
	return sum
}
