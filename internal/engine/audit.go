package engine

import (
	"errors"
	"fmt"

	"github.com/autosynch/monitors/internal/index"
)

// Nothing but tests calls what is in this file, so the linker drops it. It is no
// test file because the tests of the packages above need it too.

// SetScanLimit sets how many waiters m evaluates without indexing them.
func (m *Monitor[S]) SetScanLimit(n int) {
	c := m.instance()
	c.core.waitState(&c.state).setScanLimit(n)
}

func (ws *waits) setScanLimit(n int) {
	ws.waiters.SetScanLimit(n)
	ws.observers.SetScanLimit(n)
}

// Audit checks m at a moment when all its waiters are asleep.
func (m *Monitor[S]) Audit() error {
	m.instance().core.reenter()
	defer m.instance().core.unlock()
	return m.instance().core.auditAtRest()
}

// Footprint measures the index of m's waiters.
func (m *Monitor[S]) Footprint() index.Footprint {
	m.instance().core.reenter()
	defer m.instance().core.unlock()
	return m.instance().core.waits.waiters.Footprint()
}

func (m *core) auditAtRest() error {
	if m.waits != nil && m.waits.woken != index.Nobody {
		return errors.New("a wake-up is marked as under way, and nobody is coming")
	}
	return m.audit()
}

// audit checks what must hold whenever m is unlocked.
func (m *core) audit() error {
	ws := m.waits
	if ws == nil {
		return nil
	}
	for s := range m.oversleepers() {
		return fmt.Errorf("relay invariance: %s, and nobody as old is woken", s.reason())
	}
	wokenIsWaiting := ws.woken == index.Nobody
	for w := range ws.waiters.All() {
		wokenIsWaiting = wokenIsWaiting || w.Arrival == ws.woken && ownerOf(w).awake
	}
	if !wokenIsWaiting {
		return errors.New("the woken waiter has left")
	}
	if ws.alarm.timer.IsSet() && m.stats().Waiting == 0 {
		return errors.New("a timer outlasts the waiters")
	}
	return errors.Join(ws.waiters.Audit(), ws.observers.Audit())
}
