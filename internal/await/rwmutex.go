package await

import (
	"context"

	"github.com/autosynch/monitors/internal/check"
	"github.com/autosynch/monitors/internal/primitive"
	"github.com/autosynch/monitors/internal/snapshot"
)

// An RWMutex is an autosynch.RWMutex, where its methods are documented.
type RWMutex struct {
	awaitable
	rw primitive.RWMutex
	// guard lets one reader at a time use the conditions. A writer need not take it.
	guard primitive.Mutex
}

func (m *RWMutex) lock()         { m.rw.Lock() }
func (m *RWMutex) unlock()       { m.rw.Unlock() }
func (m *RWMutex) title() string { return "RWMutex" }

func (m *RWMutex) tryInspect() bool {
	ok := m.rw.TryRLock()
	if ok {
		m.guard.Lock()
	}
	return ok
}

func (m *RWMutex) endInspect() {
	m.guard.Unlock()
	m.rw.RUnlock()
}

// Lock locks m.
func (m *RWMutex) Lock() {
	if check.All {
		m.lockChecked(m)
		return
	}
	if m.rw.Lock(); m.isReserved {
		m.honourReservation(nil)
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

// AllowHandOff exempts m from the checks that tie a holding to its goroutine.
func (m *RWMutex) AllowHandOff() {
	if check.All {
		m.checks(m).AllowHandOff()
	}
}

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
	mustBeAwaitable(ctx, holds)
	if m.held {
		panic(outside)
	}
	done, wait, err := mustAwait(ctx, holds)
	if check.All {
		checkAwait(m.checks(m), check.Shared, wait, outside)
	}
	if !wait {
		return err
	}
	if m.TryLock() {
		m.Unlock()
		panic(outside)
	}
	m.guard.Lock()
	defer m.guard.Unlock()
	q := m.waitState(m)
	// Recheck scans beside readers, so one may have come and gone since holds was
	// false. With the guard, evaluating and falling asleep are one step.
	if _, wait, err = mustAwait(ctx, holds); !wait {
		return err
	}
	w := q.join(&q.readers, holds, done, (*sleepingReader)(m))
	defer func() {
		q.leave(w)
		q.publish()
	}()
	for {
		q.publish()
		w.Park()
		if m.rw.RLock(); check.All {
			m.checks(m).Claim(check.Shared).Acquired()
		}
		m.guard.Lock()
		if over, err := q.arrive(ctx, w); over {
			return err
		}
	}
}

// A sleepingReader is an RWMutex as the Locker of a reader's Parker.
type sleepingReader RWMutex

func (r *sleepingReader) Lock() {}

func (r *sleepingReader) Unlock() {
	r.guard.Unlock()
	(*RWMutex)(r).RUnlock()
}

// Snapshot describes m's waiters.
func (m *RWMutex) Snapshot() snapshot.Snapshot {
	s := m.inspect()
	if check.All {
		s.Holders = m.checks(m).Holders()
	}
	return s
}

func (m *RWMutex) inspect() snapshot.Snapshot {
	m.RLock()
	defer m.RUnlock()
	m.guard.Lock()
	defer m.guard.Unlock()
	return m.waitState(m).snapshot()
}
