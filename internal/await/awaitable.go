package await

import (
	"context"

	"github.com/autosynch/monitors/internal/check"
	"github.com/autosynch/monitors/internal/errs"
	"github.com/autosynch/monitors/internal/park"
	"github.com/autosynch/monitors/internal/primitive"
)

// A baseLock is the lock of package sync that a Mutex or an RWMutex wraps.
type baseLock interface {
	lock()
	unlock()
	// tryInspect keeps writers out and protects the conditions, until endInspect.
	// It fails only if somebody has the write lock or is bound to get it.
	tryInspect() bool
	endInspect()
	title() string
}

// awaitable is what a Mutex and the write side of an RWMutex share. It is
// protected as the conditions are.
type awaitable struct {
	auto check.Auto
	held bool
	// While these are false, locking and unlocking are the base lock's.
	isReserved, scanDue bool

	hasWaits primitive.Uint32 // lets Recheck read waits without the lock
	waits    *awaiting        // made by the first wait
}

// awaiting is the part of a mutex that only waiting needs.
type awaiting struct {
	*conditions
	owner *awaitable
	base  baseLock

	// recheck is set from a call of Recheck until a scan begins. Recheck scans if
	// it can get the lock. If not, the holder sees the flag after it unlocks,
	// unless it had no scan to do: then nobody sleeps, or a writer is on its way.
	// It is here because the mutex itself may be overwritten once it is unlocked.
	recheck primitive.Uint32
}

func (a *awaitable) waitState(base baseLock) *awaiting {
	if a.waits == nil {
		a.waits = &awaiting{conditions: newConditions(), owner: a, base: base}
		a.hasWaits.Store(1)
	}
	return a.waits
}

func (a *awaitable) checks(base baseLock) *check.Lock { return a.auto.Get(base.title()) }

// lockChecked is Lock under the build tag.
func (a *awaitable) lockChecked(base baseLock) {
	hold := a.checks(base).Acquiring(check.Exclusive)
	a.acquire(base, nil)
	hold.Acquired()
}

// acquire locks for w, or for a newcomer if w is nil.
func (a *awaitable) acquire(base baseLock, w *awaiter) {
	base.lock()
	a.honourReservation(w)
}

// honourReservation completes a Lock that has the base lock.
func (a *awaitable) honourReservation(w *awaiter) {
	for a.isReserved && a.waits.reserved != w {
		q := a.waits
		q.release()
		q.turnstile.Lock()
		q.turnstile.Unlock() //nolint:staticcheck // Passing through is all that it is for.
		q.base.lock()
	}
	a.held = true
}

// completeTry completes a TryLock that has the base lock.
func (a *awaitable) completeTry(base baseLock) bool {
	if a.isReserved {
		a.waits.release()
		return false
	}
	if a.held = true; check.All {
		a.checks(base).Claim(check.Exclusive).Acquired()
	}
	return true
}

func (a *awaitable) unlockSlow(base baseLock, misuse string) {
	if check.All {
		a.checks(base).MustHold(check.Exclusive, misuse)
	}
	if !a.held {
		panic(misuse)
	}
	if a.waits != nil {
		a.waits.Unlock()
		return
	}
	if a.held = false; check.All {
		a.checks(base).Released(check.Exclusive)
	}
	base.unlock()
}

// Unlock scans and unlocks. With Lock, it makes q the Locker of a writer's Parker.
func (q *awaiting) Unlock() {
	q.owner.held = false
	batch := q.scanAndPublish()
	if check.All {
		q.owner.checks(q.base).Released(check.Exclusive)
	}
	q.base.unlock()
	q.wakeList.Wake(batch)
	q.attendToRecheck()
}

func (q *awaiting) Lock() {}

// release unlocks for a goroutine that has changed nothing.
func (q *awaiting) release() {
	q.base.unlock()
	q.attendToRecheck()
}

func (q *awaiting) scanAndPublish() park.Batch {
	if q.recheck.Load() != 0 {
		q.recheck.Store(0)
	}
	q.scan()
	q.publish()
	return q.wakeList.Take()
}

// publish sets the flags that the fast paths read.
func (q *awaiting) publish() { q.owner.isReserved, q.owner.scanDue = q.reserved != nil, q.needsScan() }

// Recheck has the conditions evaluated again.
func (a *awaitable) Recheck() {
	if a.hasWaits.Load() != 0 {
		a.waits.recheck.Store(1)
		a.waits.attendToRecheck()
	}
}

func (q *awaiting) attendToRecheck() {
	for q.recheck.Load() != 0 && q.base.tryInspect() {
		batch := q.scanAndPublish()
		q.base.endInspect()
		q.wakeList.Wake(batch)
	}
}

// await returns and panics with the lock held.
func (a *awaitable) await(ctx context.Context, base baseLock, holds func() bool) error {
	const outside = "autosynch: Await without the lock"
	mustBeAwaitable(ctx, holds)
	if !a.held {
		panic(outside)
	}
	done, wait, err := mustAwait(ctx, holds)
	if check.All {
		checkAwait(a.checks(base), check.Exclusive, wait, outside)
	}
	if !wait {
		return err
	}
	// The scan on falling asleep includes w, so it covers a Recheck that came before.
	q := a.waitState(base)
	w := q.join(q.writersLike(holds), holds, done, q)
	defer func() {
		q.justWoken = w.awake
		q.leave(w)
		q.publish()
	}()
	for {
		w.Park()
		if a.acquire(base, w); check.All {
			a.checks(base).Claim(check.Exclusive).Acquired()
		}
		if over, err := q.arrive(ctx, w); over {
			return err
		}
	}
}

// mustAwait reports whether a wait has to sleep.
func mustAwait(ctx context.Context, holds func() bool) (done <-chan struct{}, wait bool, err error) {
	if err := ctx.Err(); err != nil || holds() {
		return nil, false, err
	}
	return ctx.Done(), true, nil
}

func checkAwait(l *check.Lock, mode check.Mode, wait bool, outside string) {
	if wait {
		l.Waiting(mode, outside)
	} else {
		l.DidNotWait()
	}
}

func mustBeAwaitable(ctx context.Context, holds func() bool) {
	errs.MustBeContext(ctx, "autosynch")
	if holds == nil {
		panic("autosynch: Await of a nil function")
	}
}
