package engine

import (
	"runtime"

	"github.com/autosynch/monitors/internal/check"
	"github.com/autosynch/monitors/internal/container"
	"github.com/autosynch/monitors/internal/formula"
	"github.com/autosynch/monitors/internal/park"
	"github.com/autosynch/monitors/internal/snapshot"
)

// maxLosses is how often a woken waiter may find its predicate false again
// before the monitor is handed to it. Handing off on every wake-up would be
// fair too, but it idles the monitor until the waiter is scheduled, and under
// load that forms a convoy.
const maxLosses = 4

// waits is the part of a monitor that only waiting needs.
//
// Whenever the monitor is unlocked, no observer's predicate holds, and if any
// waiter's predicate holds then woken is set, and is that waiter or an older one.
// This is the paper's relay invariance. The woken waiter is bound to lock the
// monitor, and then relays in turn, whether it goes ahead, waits again, gives up
// or panics. A predicate that time makes true has the alarm instead.
type waits struct {
	woken    *waiter       // on its way in; stays registered, and so keeps its seniority
	toWake   *waiter       // woken, if it is still to be woken
	wakeList park.WakeList // for those who were released
	chain    chain
	serving  bool // there has been a served waiter
	timed    bool // waiters record when they began
	stats    snapshot.Stats
	alarm    alarm

	state     formula.State
	waiters   room
	observers room
	name      string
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
	q.waiters.Init(s, &m.tally)
	q.observers.Init(s, &m.tally)
	m.waits = q
	instrument(m)
}

// relay restores the invariant of waits after the state may have changed. It
// serves waiters, oldest first, until none is due or it comes to a plain one.
// Those whom it picks are woken by unlock.
func (m *core) relay() {
	q := m.waits
	for {
		m.forgetAlarm()
		if observing := q.observers.Len(); observing > 0 {
			q.observers.FollowTables()
			q.observers.EachDue(q.releaseObserver)
			if q.observers.Len() < observing && m.wantsAlarm() {
				continue // The alarm may be for one who was released.
			}
		}
		if q.waiters.WatchesTables() {
			q.waiters.FollowTables()
		}
		if !q.needsSearch() {
			break
		}
		before := container.Nobody
		if q.woken != nil {
			before = q.woken.Arrival()
		}
		due, sure := q.waiters.OldestDue(before)
		if due == nil {
			break
		}
		// Time moves during a search, and may have come for one that was passed over.
		for m.wantsAlarm() {
			older, olderIsSure := q.waiters.OldestDue(due.Arrival())
			if older == nil {
				break
			}
			due, sure = older, olderIsSure
		}
		w := waiterOf(due)
		if !w.served {
			if check.All && !sure {
				_, w.extra.failure = q.waiters.Evaluate(due) // As in awaiter.keepFailure.
			}
			q.pick(w)
			break
		}
		m.serve(w, sure)
	}
	if m.wantsAlarm() || q.alarm.timer != nil {
		m.setAlarm(q.woken == nil) // A waiter on its way in will relay in turn.
	}
}

// pick makes w the woken waiter. If an earlier relay of this stay picked a younger
// one, that sleeps on.
func (q *waits) pick(w *waiter) {
	if q.woken = w; w.awake {
		return
	}
	if q.toWake != nil {
		q.toWake.awake = false
	} else {
		q.stats.Wakeups++
	}
	w.awake, q.toWake = true, w
}

// needsSearch reports whether a waiter could be due that is older than any who is
// on its way. Passing that one over would count as no loss, and could repeat.
func (q *waits) needsSearch() bool {
	return q.waiters.Len() > 0 && (q.woken == nil || &q.woken.Waiter != q.waiters.Eldest())
}

// leave relays and unlocks.
func (m *core) leave() {
	q := m.waits
	if q.serving {
		m.relayDespiteGoexit()
	} else {
		m.relay()
	}
	yield := q.chain.shouldYield(q.toWake)
	m.unlock()
	if yield {
		runtime.Gosched()
	}
}

// unlock gives up the monitor, and wakes those whom relay picked.
func (m *core) unlock() {
	q := m.waits
	m.held = false
	m.relayDue = q.needsSearch() || q.observers.Len() > 0 || q.waiters.WatchesTables()
	if m.checked() {
		m.relayDue = true
		m.released()
	}
	w := q.toWake
	q.chain.passOn(w != nil)
	if q.wakeList.Empty() {
		if w == nil {
			m.mu.Unlock()
		} else {
			m.unlockFor(w).Wake()
		}
		return
	}
	if w != nil {
		q.wakeList.Add(w.Waker())
	}
	batch := q.wakeList.Take()
	if w == nil {
		m.mu.Unlock()
	} else {
		m.unlockFor(w)
	}
	q.wakeList.Wake(batch)
}

// unlockFor frees the mutex, or hands it to w, and returns w's Waker.
func (m *core) unlockFor(w *waiter) park.Waker {
	m.waits.toWake = nil
	waker := w.Waker()
	// A successful claim passes the lock to w as it is, and is the edge that
	// orders our writes before its reads. It fails if w was cancelled first
	// and is already queueing for the lock.
	if w.losses < maxLosses || !w.claim.CompareAndSwap(unclaimed, handedOff) {
		m.mu.Unlock()
	}
	return waker
}
