package autosynch

import "context"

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
type waits[S any] struct {
	waiters   manager[S]
	observers manager[S]

	woken  *waiter[S] // on its way in; stays registered, and so keeps its seniority
	toWake *waiter[S] // woken, if its bell is still to be rung

	name  string
	timed bool // waiters record when they began
	stats Stats
}

func (m *Monitor[S]) waitState() *waits[S] {
	if m.waits == nil {
		m.makeWaits()
	}
	return m.waits
}

func (m *Monitor[S]) makeWaits() {
	empty := manager[S]{state: &m.state, evaluations: &m.evaluations, scanLimit: defaultScanLimit}
	m.waits = &waits[S]{waiters: empty, observers: empty}
	instrument(m)
}

func (m *Monitor[S]) exitSlow() {
	if !m.held {
		panic("autosynch: Exit outside the monitor")
	}
	if m.checks != nil {
		m.exitChecked()
		return
	}
	m.relay()
	m.unlock()
}

// relay restores the invariant of waits after the state may have changed. The
// waiter it picks is woken by unlock.
func (m *Monitor[S]) relay() {
	q := m.waits
	if q.observers.count > 0 {
		q.observers.followTables()
		q.observers.eachDue(q.releaseObserver)
	}
	if q.waiters.count == 0 {
		return
	}
	if !q.waiters.watches.empty() {
		q.waiters.followTables()
	}
	if q.woken != nil {
		return
	}
	if w := q.waiters.oldestDue(); w != nil {
		q.woken, q.toWake = w, w
		q.stats.Wakeups++
	}
}

// unlock gives up the monitor, and wakes the waiter that relay picked.
func (m *Monitor[S]) unlock() {
	q := m.waits
	m.held = false
	m.relayDue = q.waiters.count > 0 && q.woken == nil ||
		q.observers.count > 0 || !q.waiters.watches.empty()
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

// A sleeper is a monitor as the Locker of a waiter's Cond. The Cond takes its
// ticket before it calls Unlock, so no ring can come too early. What follows
// the sleep is up to the waiter.
type sleeper[S any] Monitor[S]

func (s *sleeper[S]) Unlock() { (*Monitor[S])(s).unlock() }
func (s *sleeper[S]) Lock()   {}

// enroll adds a waiter on p to c, ready to sleep until done is closed.
func (m *Monitor[S]) enroll(c *manager[S], p Predicate[S], done <-chan struct{}) *waiter[S] {
	q := m.waits
	q.stats.Waits++
	w := c.add(p)
	if done != nil {
		w.done, w.wake = done, make(chan struct{}, 1)
	} else if w.cond.L == nil {
		w.cond.L = (*sleeper[S])(m)
	}
	if withSite := recordCallSites.Load(); withSite || q.timed {
		w.trace(withSite || m.checks != nil && m.checks.misuse)
	}
	return w
}

// sleep unlocks the monitor and blocks. It reports whether w's bell rang, as
// opposed to its context ending.
func (m *Monitor[S]) sleep(w *waiter[S]) bool {
	wake, done := w.wake, w.done
	if wake == nil {
		w.cond.Wait()
		return true
	}
	m.unlock()
	return receive(wake, done)
}

// relayAndWait is wait for a caller that may have changed the state.
func (m *Monitor[S]) relayAndWait(ctx context.Context, p Predicate[S]) error {
	if m.checks != nil {
		m.checkInvariants()
	}
	if m.relayDue {
		m.relay()
	}
	return m.wait(ctx, p)
}

// wait blocks until p, which is false, holds or ctx ends. It returns and panics
// with the monitor locked and a relay due. The invariant of waits must hold on
// entry, as it does for a caller that has just locked.
func (m *Monitor[S]) wait(ctx context.Context, p Predicate[S]) error {
	q := m.waitState()
	done := ctx.Done()
	w := m.enroll(&q.waiters, p, done)
	defer func() {
		q.waiters.remove(w)
		q.waiters.recycle(w)
	}()
	for {
		m.relock(w, m.sleep(w))
		if q.woken == w {
			q.woken = nil
		}
		m.relayDue = true
		// Cancellation wins a tie. The wake-up is not lost: our caller relays.
		if done != nil {
			if err := ctx.Err(); err != nil {
				q.stats.Cancellations++
				return err
			}
		}
		if p.holds(&m.state, &m.evaluations) {
			return nil
		}
		q.stats.FutileWakeups++
		w.losses = min(w.losses+1, maxLosses)
		m.relay()
	}
}

// relock takes the monitor after a sleep, unless it was handed to w.
func (m *Monitor[S]) relock(w *waiter[S], rang bool) {
	if !rang {
		w.claim.CompareAndSwap(unclaimed, givingUp)
	}
	claim := w.claim.Load()
	if claim != handedOff {
		m.mu.Lock()
	}
	if claim != unclaimed {
		w.claim.Store(unclaimed)
	}
	m.held = true
	if m.checks != nil {
		m.checks.resumed()
	}
}
