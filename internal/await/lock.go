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
		l.queue = newQueue(l, base)
		l.hasQueue.Store(1)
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
	l.ensureQueue(base).Unlock()
}

// Unlock scans and unlocks. With Lock, it makes q the park.Unlocker of a writer.
func (q *queue) Unlock() {
	q.scan()
	q.release()
}

func (q *queue) Lock() {}

// release lets go of the write lock, and wakes those whom a scan has chosen.
// Every path but the fast one unlocks here.
//
// A Recheck that came since the last scan began has found the lock taken, and left
// its scan to us. That can be known only after unlocking, when the mutex is no
// longer ours to touch, and scanning again might never end. So a waiter does it:
// one that is awake already, or else the backup.
func (q *queue) release() {
	if check.All && q.owner.held {
		q.owner.checks(q.base).Released(check.Exclusive)
	}
	q.owner.held = false
	batch, backup := q.wakeList.Take(), q.backup()
	q.base.unlock()
	q.wakeList.Wake(batch)
	if q.recheck.Load() != 0 && backup.claim() {
		backup.waker.Wake()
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
	wait, err := mustWait(ctx, holds)
	if check.All {
		checkWait(l.checks(base), check.Exclusive, wait, outside)
	}
	if !wait {
		return err
	}
	// The scan on falling asleep includes w, so it covers a Recheck that came before.
	q := l.ensureQueue(base)
	w := q.join(q.listForWriter(), holds, ctx.Done(), q)
	defer q.leave(w)
	for {
		w.Park()
		base.lock()
		l.completeLock(w)
		if check.All {
			l.checks(base).Claim(check.Exclusive).Acquired()
		}
		if over, err := q.arrive(ctx, w); over {
			return err
		}
	}
}

// mustWait reports whether a wait has to sleep, and if not, its result.
func mustWait(ctx context.Context, holds func() bool) (bool, error) {
	if err := ctx.Err(); err != nil {
		return false, err
	}
	return !holds(), nil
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
