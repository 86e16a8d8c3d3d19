package await

import (
	"context"

	"github.com/autosynch/monitors/internal/check"
	"github.com/autosynch/monitors/internal/primitive"
	"github.com/autosynch/monitors/internal/snapshot"
)

// A Mutex is an autosynch.Mutex, where its methods are documented.
type Mutex struct {
	awaitable
	mu primitive.Mutex
}

func (m *Mutex) lock()            { m.mu.Lock() }
func (m *Mutex) unlock()          { m.mu.Unlock() }
func (m *Mutex) tryInspect() bool { return m.mu.TryLock() }
func (m *Mutex) endInspect()      { m.mu.Unlock() }
func (m *Mutex) title() string    { return "Mutex" }

// Lock locks m.
func (m *Mutex) Lock() {
	if check.All {
		m.lockChecked(m)
		return
	}
	if m.mu.Lock(); m.isReserved {
		m.honourReservation(nil)
	}
	m.held = true
}

// TryLock locks m if it is free.
func (m *Mutex) TryLock() bool { return m.mu.TryLock() && m.completeTry(m) }

// Unlock unlocks m.
func (m *Mutex) Unlock() {
	if check.All || !m.held || m.scanDue {
		m.unlockSlow(m, "autosynch: Unlock without the lock")
		return
	}
	m.held = false
	m.mu.Unlock()
}

// Await waits with m locked until holds is true or ctx ends.
func (m *Mutex) Await(ctx context.Context, holds func() bool) error { return m.await(ctx, m, holds) }

// AllowHandOff exempts m from the checks that tie a holding to its goroutine.
func (m *Mutex) AllowHandOff() {
	if check.All {
		m.checks(m).AllowHandOff()
	}
}

// Snapshot describes m's waiters. Unlike Unlock, it wakes nobody, so that a
// missing Recheck stays to be seen.
func (m *Mutex) Snapshot() snapshot.Snapshot {
	m.Lock()
	q := m.waitState(m)
	defer func() {
		if m.held = false; check.All {
			m.checks(m).Released(check.Exclusive)
		}
		q.release()
	}()
	return q.snapshot()
}
