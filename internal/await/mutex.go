package await

import (
	"context"

	"github.com/autosynch/monitors/internal/check"
	"github.com/autosynch/monitors/internal/park"
	"github.com/autosynch/monitors/internal/snapshot"
)

// A Mutex is an autosynch.Mutex, where its methods are documented.
type Mutex struct {
	writeLock
	// mu backs off before it parks. An unlock that scans holds it longer than a plain one does, so
	// collisions are common. sync.Mutex would park at each, as it does not spin while goroutines are
	// runnable. The loser would then be woken behind the winner's work, and leave a processor idle.
	mu park.Lock
}

func (m *Mutex) lock()         { m.mu.Lock() }
func (m *Mutex) unlock()       { m.mu.Unlock() }
func (m *Mutex) title() string { return "Mutex" }

// Lock locks m.
func (m *Mutex) Lock() {
	if check.All {
		m.lockChecked(m)
		return
	}
	m.mu.Lock()
	if m.isReserved {
		m.completeLock(nil)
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

// Recheck has the conditions evaluated again.
func (m *Mutex) Recheck() {
	if m.askForRecheck() && m.mu.TryLock() {
		m.queue.scanAll()
		m.queue.release()
	}
}

// AllowHandOff exempts m from the checks that tie a holding to its goroutine.
func (m *Mutex) AllowHandOff() { m.auto.AllowHandOff() }

// Snapshot describes m's waiters.
func (m *Mutex) Snapshot() snapshot.Snapshot {
	m.Lock()
	q := m.ensureQueue(m)
	defer q.release()
	return q.snapshot()
}
