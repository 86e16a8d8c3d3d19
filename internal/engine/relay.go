package engine

import "github.com/autosynch/monitors/internal/formula"

// maxLosses is how often a woken waiter may find its predicate false again
// before the monitor is handed to it. Handing off on every wake-up would be
// fair too, but it idles the monitor until the waiter is scheduled, and under
// load that forms a convoy.
const maxLosses = 4

// waits is the part of a monitor that only waiting needs.
//
// Whenever the monitor is unlocked, no observer's predicate holds, and if any
// waiter's predicate holds then woken is set. This is the paper's relay
// invariance. The woken waiter is bound to lock the monitor, and then relays in
// turn, whether it goes ahead, waits again, gives up or panics.
type waits struct {
	state     formula.State
	waiters   room
	observers room

	woken  *waiter // on its way in; stays registered, and so keeps its seniority
	toWake *waiter // woken, if its bell is still to be rung

	name  string
	timed bool // waiters record when they began
	stats Stats
}

func (m *core) waitState(s formula.State) *waits {
	if m.waits == nil {
		m.makeWaits(s)
	}
	return m.waits
}

// makeWaits is out of line to keep the frame of every wait small. A waiter's
// stack then need not grow, and it has fewer cold lines to touch when it wakes.
//
//go:noinline
func (m *core) makeWaits(s formula.State) {
	q := &waits{state: s}
	for _, c := range []*room{&q.waiters, &q.observers} {
		c.Init(s, &m.evaluations)
	}
	m.waits = q
	instrument(m)
}

// relay restores the invariant of waits after the state may have changed. The
// waiter it picks is woken by unlock.
func (m *core) relay() {
	q := m.waits
	if q.observers.Len() > 0 {
		q.observers.FollowTables()
		q.observers.EachDue(q.releaseObserver)
	}
	if q.waiters.Len() == 0 {
		return
	}
	if q.waiters.WatchesTables() {
		q.waiters.FollowTables()
	}
	if q.woken != nil {
		return
	}
	if due := q.waiters.OldestDue(); due != nil {
		w := waiterOf(due)
		q.woken, q.toWake = w, w
		q.stats.Wakeups++
	}
}

// unlock gives up the monitor, and wakes the waiter that relay picked.
func (m *core) unlock() {
	q := m.waits
	m.held = false
	m.relayDue = q.waiters.Len() > 0 && q.woken == nil ||
		q.observers.Len() > 0 || q.waiters.WatchesTables()
	if m.checks != nil {
		m.relayDue = true
		m.checks.owner.Store(nil)
	}
	w := q.toWake
	if w == nil {
		m.mu.Unlock()
		return
	}
	q.toWake = nil
	bell := w.bell()
	// A successful claim passes the lock to w as it is, and is the edge that
	// orders our writes before its reads. It fails if w was cancelled first
	// and is already queueing for the lock.
	if w.losses < maxLosses || !w.claim.CompareAndSwap(unclaimed, handedOff) {
		m.mu.Unlock()
	}
	// Ringing can be a system call, so it is done outside the lock.
	bell.ring()
}
