package await

import (
	"context"

	"github.com/autosynch/monitors/internal/check"
	"github.com/autosynch/monitors/internal/primitive"
	"github.com/autosynch/monitors/internal/snapshot"
)

// An RWMutex is an autosynch.RWMutex, where its methods are documented.
type RWMutex struct {
	writeLock
	rw primitive.RWMutex
	// guard lets one reader at a time use the queue. A writer need not take it.
	guard primitive.Mutex
}

func (m *RWMutex) lock()         { m.rw.Lock() }
func (m *RWMutex) unlock()       { m.rw.Unlock() }
func (m *RWMutex) title() string { return "RWMutex" }

// Lock locks m.
func (m *RWMutex) Lock() {
	if check.All {
		m.lockChecked(m)
		return
	}
	m.rw.Lock()
	if m.isReserved {
		m.completeLock(nil)
	}
	m.held = true
}

// TryLock locks m if it is free.
func (m *RWMutex) TryLock() bool { return m.rw.TryLock() && m.completeTry(m) }

// Unlock unlocks m.
func (m *RWMutex) Unlock() {
	if check.All || !m.held || m.scanDue {
		m.unlockSlow(m, "autosynch: Unlock without the write lock")
		return
	}
	m.held = false
	m.rw.Unlock()
}

// Await waits with m locked until holds is true or ctx ends.
func (m *RWMutex) Await(ctx context.Context, holds func() bool) error { return m.await(ctx, m, holds) }

// Recheck has the conditions evaluated again. It scans as a reader. A read lock makes no
// other Recheck fail, so unlike a writer it has no scan to pass on as it unlocks.
func (m *RWMutex) Recheck() {
	if m.askForRecheck() && m.rw.TryRLock() {
		m.lockQueue()
		m.guard.Unlock()
		m.rw.RUnlock()
	}
}

// lockQueue takes the guard for a reader, and makes the scan that a Recheck has
// asked for, if any.
func (m *RWMutex) lockQueue() *queue {
	m.guard.Lock()
	q := m.ensureQueue(m)
	if q.recheck.Load() != 0 {
		q.scanAll()
		chosen := q.toWake
		q.toWake = nil
		wake(chosen)
	}
	return q
}

// AllowHandOff exempts m from the checks that tie a holding to its goroutine.
func (m *RWMutex) AllowHandOff() { m.auto.AllowHandOff() }

// RLock locks m for reading.
func (m *RWMutex) RLock() {
	if check.All {
		defer m.checks(m).Acquiring(check.Shared).Acquired()
	}
	m.rw.RLock()
}

// TryRLock locks m for reading if no writer holds it or waits for it.
func (m *RWMutex) TryRLock() bool {
	ok := m.rw.TryRLock()
	if ok && check.All {
		m.checks(m).Claim(check.Shared).Acquired()
	}
	return ok
}

// RUnlock undoes one RLock.
func (m *RWMutex) RUnlock() {
	if check.All {
		m.checks(m).MustHold(check.Shared, "autosynch: RUnlock without the read lock")
		m.checks(m).Released(check.Shared)
	}
	m.rw.RUnlock()
}

// RAwait is Await for a reader.
func (m *RWMutex) RAwait(ctx context.Context, holds func() bool) error {
	const outside = "autosynch: RAwait without the read lock"
	checkArguments(ctx, holds)
	if m.held {
		panic(outside)
	}
	err := ctx.Err()
	wait := err == nil && !holds()
	if check.All {
		checkWait(m.checks(m), check.Shared, wait, outside)
	}
	if !wait {
		return err
	}
	if m.TryLock() {
		m.Unlock()
		panic(outside)
	}
	q := m.lockQueue()
	defer m.guard.Unlock()
	// Recheck scans beside readers, so one may have come and gone since holds was
	// false. With the guard, evaluating and falling asleep are one step.
	if err := ctx.Err(); err != nil || holds() {
		return err
	}
	w := q.join(&q.lists[readers], holds, ctx.Done(), (*readUnlocker)(m))
	defer q.leave(w)
	for {
		woken := w.Park()
		m.rw.RLock()
		if check.All {
			m.checks(m).Claim(check.Shared).Acquired()
		}
		m.lockQueue()
		if over, err := q.arrive(ctx, w, woken); over {
			return err
		}
	}
}

// A readUnlocker is an RWMutex as a reader lets go of it to sleep.
type readUnlocker RWMutex

func (r *readUnlocker) Lock() {}

func (r *readUnlocker) Unlock() {
	r.guard.Unlock()
	(*RWMutex)(r).RUnlock()
}

// Snapshot describes m's waiters, and under the build tag the other readers.
func (m *RWMutex) Snapshot() snapshot.Snapshot {
	if !check.All {
		return m.describeWaiters()
	}
	checks := m.checks(m) // Afterwards, m may be gone.
	s := m.describeWaiters()
	s.Holders = checks.Holders()
	return s
}

func (m *RWMutex) describeWaiters() snapshot.Snapshot {
	m.RLock()
	defer m.RUnlock()
	m.guard.Lock()
	defer m.guard.Unlock()
	return m.ensureQueue(m).snapshot()
}
