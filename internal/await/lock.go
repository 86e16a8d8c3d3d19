package await

import (
	"context"

	"github.com/autosynch/monitors/internal/check"
	"github.com/autosynch/monitors/internal/errs"
	"github.com/autosynch/monitors/internal/primitive"
)

// A baseLock is the lock of package sync that a Mutex or an RWMutex wraps.
type baseLock interface {
	lock()
	unlock()
	title() string
}

// A writeLock is what a Mutex and the write side of an RWMutex share. It is
// protected as its queue is.
type writeLock struct {
	auto check.Auto
	held bool
	// While these are false, locking and unlocking are the base lock's.
	isReserved, scanDue bool

	hasQueue primitive.Uint32 // lets Recheck read queue without the lock
	queue    *queue           // made by the first wait or snapshot
}

func (l *writeLock) ensureQueue(base baseLock) *queue {
	if l.queue == nil {
		l.makeQueue(base)
	}
	return l.queue
}

func (l *writeLock) checks(base baseLock) *check.Lock { return l.auto.Get(base.title()) }

// lockChecked is Lock under the build tag.
func (l *writeLock) lockChecked(base baseLock) {
	hold := l.checks(base).Acquiring(check.Exclusive)
	base.lock()
	l.completeLock(nil)
	hold.Acquired()
}

// completeLock is called with the base lock by w, or by a newcomer if w is nil.
// It steps back for as long as the lock is reserved for somebody else.
func (l *writeLock) completeLock(w *waiter) {
	for l.isReserved && l.queue.reserved != w {
		q := l.queue
		gate := &q.reserved.gate
		q.release()
		gate.Lock()
		gate.Unlock() //nolint:staticcheck // Passing through is all that it is for.
		q.base.lock()
	}
	l.held = true
}

// completeTry completes a TryLock that has the base lock.
func (l *writeLock) completeTry(base baseLock) bool {
	if l.isReserved {
		l.queue.release()
		return false
	}
	l.held = true
	if check.All {
		l.checks(base).Claim(check.Exclusive).Acquired()
	}
	return true
}

// unlockSlow is Unlock if there is something to check or to scan.
func (l *writeLock) unlockSlow(base baseLock, misuse string) {
	if check.All {
		l.checks(base).MustHold(check.Exclusive, misuse)
	}
	if !l.held {
		panic(misuse)
	}
	q := l.ensureQueue(base)
	q.scanAll()
	q.release()
}

// An unlocker is a queue as a writer lets go of its lock to sleep.
type unlocker queue

func (u *unlocker) Unlock() { (*queue)(u).release() }
func (u *unlocker) Lock()   {}

// release lets go of the write lock, and wakes those whom a scan has chosen.
// Every path but the fast one unlocks here.
//
// Say a Recheck comes after the last scan has begun. It finds the lock taken, and leaves its scan
// to the holder. The holder can be sure of that only after unlocking. By then the mutex is no longer
// its to touch, and if it locked to scan again, further Rechecks could keep it at that for ever. So a
// waiter makes the scan: one that is awake already, or else a backup that is woken for it.
func (q *queue) release() {
	if check.All && q.owner.held {
		q.owner.checks(q.base).Released(check.Exclusive)
	}
	q.owner.held = false
	if chosen := q.toWake; chosen != nil {
		q.toWake = nil
		q.base.unlock()
		wake(chosen)
	} else if w := q.backup(); w != nil {
		id, waker := w.sleepID.Load(), w.Waker()
		q.base.unlock()
		if q.recheck.Load() != 0 && w.claim(id) {
			waker.Wake()
		}
	} else {
		q.base.unlock()
	}
}

// askForRecheck reports whether the caller should now try the lock, and scan if
// it gets it. If it does not, somebody else will see the request.
//
// That counts on more than the memory model says of a failed TryLock or TryRLock.
// In package sync they fail only if a writer holds the lock or is bound to get it,
// so an unlock is still to come. It is release, or else the fast path, which is
// taken only if nobody sleeps or a writer is awake. TestRecheckAgainstUnlock
// tests this.
func (l *writeLock) askForRecheck() bool {
	if l.hasQueue.Load() == 0 {
		return false
	}
	l.queue.recheck.Store(1)
	// TryLock begins with a plain read, which only this load keeps behind the store.
	return l.queue.recheck.Load() != 0
}

// await returns and panics with the lock held.
func (l *writeLock) await(ctx context.Context, base baseLock, holds func() bool) error {
	const outside = "autosynch: Await without the lock"
	checkArguments(ctx, holds)
	if !l.held {
		panic(outside)
	}
	err := ctx.Err()
	wait := err == nil && !holds()
	if wait && l.queue == nil {
		// A Recheck does nothing while there is no queue, and one may have come since holds was false.
		l.makeQueue(base)
		wait = !holds()
	}
	if check.All {
		checkWait(l.checks(base), check.Exclusive, wait, outside)
	}
	if !wait {
		return err
	}
	q := l.queue
	if l.scanDue {
		q.scan()
	}
	w := q.join(q.listForWriter(), holds, ctx.Done(), (*unlocker)(q))
	defer q.leave(w)
	for {
		woken := true
		if w.SleepsOnCond() {
			w.Wait()
		} else {
			woken = w.Park()
		}
		base.lock()
		if l.isReserved {
			l.completeLock(w)
		}
		l.held = true
		if check.All {
			l.checks(base).Claim(check.Exclusive).Acquired()
		}
		if over, err := q.arrive(ctx, w, woken); over {
			return err
		}
		q.scanAll()
	}
}

func checkWait(l *check.Lock, mode check.Mode, wait bool, outside string) {
	if wait {
		l.Waiting(mode, outside)
	} else {
		l.DidNotWait()
	}
}

func checkArguments(ctx context.Context, holds func() bool) {
	errs.MustBeContext(ctx, "autosynch")
	if holds == nil {
		panic("autosynch: Await of a nil function")
	}
}
