package engine

import (
	"github.com/autosynch/monitors/internal/check"
	"github.com/autosynch/monitors/internal/index"
)

// relay restores the package's invariant after the state may have changed. It serves
// calls, oldest first, until none is due or it comes to a plain waiter. Nobody is woken until
// unlock. relay does not panic.
func (m *core) relay() {
	for !m.tryRelay(false) {
	}
}

// tryRelay is relay, and then unlock if the caller is leaving. It reports false if a panic cut
// it short, and it must then be called again.
//
// The relay runs the code of other goroutines, whose panics belong to them. This frame is the only
// one on the way that is ready to recover, because each such frame costs every exit something.
func (m *core) tryRelay(leaving bool) (done bool) {
	defer func() {
		if !done {
			done = m.recoverRelay(recover(), leaving)
		}
	}()
	ws := m.waits
	for last := index.Nobody; ; {
		m.forgetAlarm()
		if ws.observers.Len() > 0 {
			m.releaseObservers()
		}
		// If a waiter has been woken and has not entered yet, the search covers only older ones.
		// It cannot be skipped. Say A is older than B, B has been woken, and then A's condition
		// comes true. If nobody woke A, it would never count a lost race, so it would never be
		// handed the monitor, and the same could happen at every exit.
		var w *waiter
		before := ws.woken
		if m.queues != nil {
			w, before = m.oldestDueInLine(before)
		}
		if ws.waiters.NeedsSearch(before) {
			if due, sure := ws.waiters.OldestDue(before); due != nil {
				w = ownerOf(due)
				w.suspect = !sure
			}
		}
		if w == nil {
			break
		}
		// Time moves during a search. Say A and B wait for noon, and noon comes after A has been
		// asked and before B is. B is found, but A is older. So if anybody was too early, the
		// search is repeated until it finds the same waiter twice.
		if m.wantsAlarm() && w.Arrival != last {
			last = w.Arrival
			continue
		}
		if w.queue == nil {
			m.pick(w)
			break
		}
		if !w.suspect && !w.Cancellable() || m.confirm(w) {
			ws.serving, ws.waiters.Careful = w, false
			m.settle(w)
			ws.serving = nil
		}
	}
	if m.wantsAlarm() || ws.alarm.timer.IsSet() {
		m.setAlarm(ws.woken == index.Nobody) // Otherwise the search stopped at the woken waiter.
	}
	m.relayDue = m.queues != nil || ws.waiters.NeedsSearch(ws.woken) || ws.observers.Len() > 0 || m.checks != nil
	ws.waiters.Careful, done = false, true
	switch {
	case !leaving:
	case ws.chain.spreading:
		m.unlockAndSpread()
	default:
		m.unlock()
	}
	return true
}

// recoverRelay deals with a panic in tryRelay, and reports whether it has finished the job.
//
// If a call was being served, the panic is that call's. Otherwise it came from the search, which
// does not keep track of whose condition it is evaluating. So the search is made again with care: every
// condition is then evaluated alone, in its waiter's turn, and its panic is caught on the spot.
func (m *core) recoverRelay(recovered any, leaving bool) (done bool) {
	if ws := m.waits; ws.serving != nil {
		ws.serving.Failure = index.Caught(recovered)
		ws.serving, m.held = nil, true
	} else {
		ws.waiters.Careful = true
		for l := m.queues; l != nil; l = l.next {
			l.first().suspect = true
		}
	}
	if recovered != nil {
		return false
	}
	// It may be runtime.Goexit, as in testing.T.FailNow. tryRelay will then never return to the
	// loop that would call it again, so the relay has to be finished from here.
	for !m.tryRelay(leaving) {
	}
	return true
}

// oldestDueInLine returns the oldest call whose guard holds, or that is suspect, with its arrival.
// If none such arrived before the given one, it returns nil and that one.
func (m *core) oldestDueInLine(before index.Arrival) (found *waiter, _ index.Arrival) {
	for l := m.queues; l != nil; l = l.next {
		if w := l.first(); w.Arrival < before && (w.suspect || m.counted(l.guard(w))) {
			found, before = w, w.Arrival
		}
	}
	return found, before
}

// counted counts an evaluation, and returns its result.
func (m *core) counted(result bool) bool {
	m.tally.Evaluations++
	return result
}

// pick has the plain waiter w woken, unless it is on its way already.
func (m *core) pick(w *waiter) {
	if check.All && w.suspect {
		// w evaluates its predicate again, and so meets an ordinary panic for itself. But checking
		// mode also panics if an expression takes a lock that the evaluating goroutine holds. That
		// depends on the goroutine, so the panic is caught here and kept for w.
		_, w.Failure = m.waits.waiters.Evaluate(&w.Waiter)
	}
	m.waits.woken = w.Arrival
	if !w.awake {
		w.awake, w.link = true, m.nextLink(w)
		m.wakeups++
		m.toWake.push(w)
	}
}
