package engine

import (
	"runtime"

	"github.com/autosynch/monitors/internal/check"
	"github.com/autosynch/monitors/internal/container"
	"github.com/autosynch/monitors/internal/formula"
	"github.com/autosynch/monitors/internal/index"
	"github.com/autosynch/monitors/internal/park"
)

// maxLosses is how often a woken waiter may find its predicate false again
// before the monitor is handed to it. Handing off on every wake-up would be
// fair too, but it idles the monitor until the waiter is scheduled, and under
// load that forms a convoy.
const maxLosses = 4

// waits is the part of a monitor that only waiting needs.
//
// Whenever the monitor is unlocked, no observer's predicate holds, and if any
// waiter or call is due then woken is set, and is that waiter or an older one.
// This is the paper's relay invariance. The woken waiter is bound to lock the
// monitor, and then relays in turn, whether it goes ahead, waits again, gives up
// or panics. Whoever is made due by time has the alarm instead.
type waits struct {
	woken  *waiter // on its way in; stays registered, and so keeps its seniority
	toWake *waiter // woken, if this stay picked it
	chain  chain
	timed  bool // waiters record when they began
	alarm  alarm

	spare     container.Spares[waiter]
	waiters   index.Set // and the calls of indexed queues
	observers index.Set
	released  park.WakeList // observers

	futileWakeups, cancellations uint64
	spared                       uint64 // arrivals that did not have to wait after all

	state    formula.State
	requests any // the monitor's *Line[S, Request[S]]
	name     string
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

// arrive returns the place of a new wait in the one order of all.
func (m *core) arrive() index.Arrival {
	m.arrivals++
	return m.arrivals
}

// relay restores the invariant of waits after the state may have changed. It
// serves calls, oldest first, until none is due or it comes to a plain waiter.
// Those whom it picks are woken by unlock.
func (m *core) relay() {
	for !m.tryRelay() {
	}
}

// tryRelay reports false if the guard or the body of a call has panicked.
func (m *core) tryRelay() (done bool) {
	var running *call
	defer func() {
		if running != nil {
			running.blame(failure(recover()))
			m.held = true
		}
	}()
	q := m.waits
	for {
		m.forgetAlarm()
		if observing := q.observers.Len(); observing > 0 {
			q.observers.FollowTables()
			q.observers.EachDue(m.releaseObserver)
			if q.observers.Len() < observing && m.wantsAlarm() {
				continue // The alarm may be for one who was released.
			}
		}
		if q.waiters.WatchesTables() {
			q.waiters.FollowTables()
		}
		c, w, sure := m.oldestDue(&running)
		if c == nil {
			if w != nil {
				m.pick(w, sure)
			}
			break
		}
		running = c
		if c.hasGivenUp() || sure || m.confirm(c) {
			m.settle(c)
		}
		running = nil
	}
	if m.wantsAlarm() || q.alarm.timer.IsSet() {
		m.setAlarm(q.woken == nil) // A waiter on its way in will relay in turn.
	}
	return true
}

// oldestDue returns the oldest call or plain waiter that is due, and older than any
// who is on its way. Passing that one over would count as no loss, and could repeat.
// sure is false if it may be due only because of a panic. While a guard
// runs, *running is its call.
func (m *core) oldestDue(running **call) (c *call, w *waiter, sure bool) {
	q := m.waits
	before := index.Nobody
	if q.woken != nil {
		before = q.woken.Arrival()
	}
	for {
		limit := before
		for l := m.queues; l != nil; l = l.next {
			first := l.calls.first
			*running = first
			if first.arrival < before && (first.gaveUp || first.suspect || m.counted(first.operation.isDue())) {
				c, w, sure, before = first, nil, !first.suspect, first.arrival
			}
			*running = nil
		}
		if q.waiters.HasOlder(before) {
			if due, isSure := q.waiters.OldestDue(before); due != nil {
				c, _ = due.Owner.(*call)
				w, _ = due.Owner.(*waiter)
				sure, before = isSure, due.Arrival()
			}
		}
		// Time moves during a search, and may have come for one that was passed over.
		if before == limit || !m.wantsAlarm() {
			return c, w, sure
		}
	}
}

// pick makes w the woken waiter. If an earlier relay of this stay picked a younger
// one, that sleeps on.
func (m *core) pick(w *waiter, sure bool) {
	q := m.waits
	if check.All && !sure {
		// A report about the locks that this goroutine holds would not recur in w.
		_, w.extra.failure = q.waiters.Evaluate(&w.Waiter)
	}
	q.woken = w
	if w.awake {
		return
	}
	if q.toWake != nil {
		q.toWake.awake = false
	} else {
		m.wakeups++
	}
	w.awake, q.toWake = true, w
}

// needsRelay reports whether a change of state could make anybody due that the
// relay would turn to.
func (m *core) needsRelay() bool {
	q := m.waits
	return m.queues != nil || q.observers.Len() > 0 || q.waiters.WatchesTables() ||
		q.waiters.Len() > 0 && (q.woken == nil || &q.woken.Waiter != q.waiters.Eldest())
}

// leave relays and unlocks, even if a function of a call ends the goroutine with
// runtime.Goexit, as testing.T.FailNow does.
func (m *core) leave() {
	returned := false
	defer func() {
		if !returned && m.serving {
			m.leave()
		}
	}()
	m.relay()
	returned = true
	q := m.waits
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
	m.relayDue = m.needsRelay()
	if m.checked() {
		m.relayDue = true
		m.released()
	}
	w := q.toWake
	q.chain.passOn(w != nil)
	settled := m.settled.first
	m.settled = callList{}
	var observers park.Batch
	if !q.released.Empty() {
		observers = q.released.Take()
	}
	var waker park.Waker
	if w != nil {
		q.toWake, waker = nil, w.Waker()
	}
	if w != nil && w.takesOver() {
		m.mu.HandOff()
	} else {
		m.mu.Unlock()
	}
	if observers != (park.Batch{}) {
		q.released.Wake(observers)
	}
	for settled != nil {
		c := settled
		settled = c.next
		c.Waker().Wake() // From here on c is its owner's.
	}
	if w != nil {
		waker.Wake()
	}
}
