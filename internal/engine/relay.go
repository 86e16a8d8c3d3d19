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
	var serving *waiter
	defer func() {
		if !done {
			done = m.recoverRelay(recover(), serving, leaving)
		}
	}()
	q := m.waits
	for {
		m.forgetAlarm()
		if q.observers.Len() > 0 {
			m.releaseObservers()
		}
		w := m.oldestDue(q.woken)
		if w == nil {
			break
		}
		if m.wantsAlarm() {
			w = m.oldestDueByNow(w)
		}
		if w.queue == nil {
			m.pick(w)
			break
		}
		if !w.suspect && !w.Cancellable() || m.confirm(w) {
			serving, q.careful = w, false
			m.settle(w)
			serving = nil
		}
	}
	if m.wantsAlarm() || q.alarm.timer.IsSet() {
		m.setAlarm(q.woken == index.Nobody) // Otherwise the search stopped at the woken waiter.
	}
	m.relayDue = m.queues != nil || q.waiters.NeedsSearch(q.woken) || q.observers.Len() > 0 || m.checks != nil
	q.careful, done = false, true
	switch {
	case !leaving:
	case m.link < longChain:
		m.unlock()
	default:
		m.unlockAndYield()
	}
	return true
}

// recoverRelay deals with a panic in tryRelay, and reports whether it has finished the job.
//
// If a call was being served, the panic is that call's. Otherwise it came from the search, which
// does not keep track of whose condition it is evaluating. So the search is made again with care: every
// condition is then evaluated alone, in its waiter's turn, and its panic is caught on the spot.
func (m *core) recoverRelay(recovered any, serving *waiter, leaving bool) (done bool) {
	if serving != nil {
		serving.Failure = index.Caught(recovered)
		m.held = true
	} else {
		m.waits.careful = true
		for l := m.queues; l != nil; l = l.next {
			l.first().suspect = true
		}
	}
	if recovered != nil {
		return false
	}
	// It may be runtime.Goexit, as in testing.T.FailNow. tryRelay will then never return.
	for !m.tryRelay(leaving) {
	}
	return true
}

// oldestDue returns the oldest call or plain waiter that is due and arrived before the given
// one, or nil. If the result is suspect, it may be due only because of a panic, or not at all.
//
// If a waiter has been woken and has not entered yet, the search covers only older ones.
// It cannot be skipped. Say A is older than B, B has been woken, and then A's condition
// comes true. If nobody woke A, it would never count a lost race, so it would never be
// handed the monitor, and the same could happen at every exit.
func (m *core) oldestDue(before index.Arrival) (found *waiter) {
	for l := m.queues; l != nil; l = l.next {
		if w := l.first(); w.Arrival < before && (w.suspect || m.counted(l.guard(w))) {
			found, before = w, w.Arrival
		}
	}
	q := m.waits
	if !q.waiters.NeedsSearch(before) {
		return found
	}
	var due *index.Waiter
	var sure bool
	if q.careful {
		due = q.waiters.OldestDueCarefully(before)
	} else {
		due, sure = q.waiters.OldestDue(before)
	}
	if due != nil {
		found = ownerOf(due)
		found.suspect = !sure
	}
	return found
}

// oldestDueByNow returns w, which a search has found due, or an older waiter that has become due since.
//
// Time moves during a search. Say A and B wait for noon, and noon comes after A has been
// asked and before B is. B is found, but A is older and goes first.
func (m *core) oldestDueByNow(w *waiter) *waiter {
	for older := w; older != nil; older = m.oldestDue(w.Arrival) {
		w = older
	}
	return w
}

// counted counts an evaluation, and returns its result.
func (m *core) counted(result bool) bool {
	m.tally.Evaluations++
	return result
}

// pick has the plain waiter w woken, unless it is on its way already.
func (m *core) pick(w *waiter) {
	if check.All && w.suspect {
		// w evaluates its predicate again, and so meets any panic for itself. But a report about
		// the locks that this goroutine holds would not recur there.
		_, w.Failure = m.waits.waiters.Evaluate(&w.Waiter)
	}
	m.waits.woken = w.Arrival
	if !w.awake {
		w.awake, w.link = true, m.nextLink(w)
		m.wakeups++
		m.toWake.push(w)
	}
}
