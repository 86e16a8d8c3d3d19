//go:build !explore

package park

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// A Lock is a sync.Mutex that backs off before it parks.
//
// sync.Mutex does not spin while its processor has other goroutines to run, so finding
// it held for just 50 ns costs a goroutine switch. Spinning tightly would have the cores
// fight over the lock's cache line. So a goroutine that finds a Lock held pauses without
// touching memory, and then tries again. Meanwhile the holder can lock and unlock many
// times with the state in its own cache.
type Lock struct {
	mu sync.Mutex

	// The rest are hints, so a lost update does no harm.

	// credit says whether backing off has been paying. It rises when backing off gets the
	// lock, and falls when it does not, as when the lock is held for long. While it is
	// negative, a goroutine that finds the lock held parks at once and adds one, so backing
	// off is tried again after a while.
	credit atomic.Int32
	// firstPause is the length of the first pause. It grows when the lock is still held after
	// that pause, and shrinks when it is free. A holder that does little but lock and unlock
	// gains from being left alone for long. If it works between its calls, the lock is soon
	// free and a long pause would be wasted.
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

// TryLock is sync.Mutex.TryLock.
func (l *Lock) TryLock() bool { return l.mu.TryLock() }

// Unlock unlocks l.
func (l *Lock) Unlock() { l.mu.Unlock() }

// HandOff notes that l stays locked on behalf of a goroutine that is about to be woken,
// and suspends backing off for a while. The woken goroutine usually runs only when its
// waker blocks. If the waker came back for l and paused, it would delay the very
// goroutine that has to unlock l.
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
