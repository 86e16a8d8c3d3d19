package engine

import (
	"bytes"
	"fmt"
	"runtime"
	"sync/atomic"
)

// checks is what WithInvariant and WithChecks add to a monitor. While a monitor
// has them, its relayDue stays set, so that every exit comes by here.
type checks struct {
	invariants []Invariant
	misuse     bool
	owner      atomic.Pointer[owner] // who is inside, if misuse is set
}

type owner struct {
	goroutine string
	site      callSite
}

func caller() *owner {
	// The runtime tells a goroutine its identity only in a stack trace, which
	// begins "goroutine 7 [running]".
	buf := make([]byte, 64)
	id, _, _ := bytes.Cut(buf[:runtime.Stack(buf, false)], []byte(" ["))
	return &owner{string(id), captureCallSite()}
}

// title names the monitor in a panic.
func (m *core) title() string {
	if m.waits.name == "" {
		return "monitor"
	}
	return fmt.Sprintf("monitor %q", m.waits.name)
}

func (m *core) lockChecked() {
	if !m.checks.misuse {
		m.lockUnchecked()
		return
	}
	me := caller()
	if inside := m.checks.owner.Load(); inside != nil && inside.goroutine == me.goroutine {
		panic(fmt.Sprintf("autosynch: %s entered at %s by the goroutine that is inside it since %s",
			m.title(), me.site, inside.site))
	}
	m.lockUnchecked()
	m.checks.owner.Store(me)
	if report := m.findOversleeper(); report != "" {
		m.leave()
		panic(report)
	}
}

// findOversleeper checks the invariant of waits on entry. The last relay
// established it, so only a change from outside the monitor can have broken it.
func (m *core) findOversleeper() string {
	q := m.waits
	w := q.observers.FirstTrue()
	if w == nil && q.woken == nil {
		w = q.waiters.FirstTrue()
	}
	if w == nil {
		return ""
	}
	return fmt.Sprintf("autosynch: %s has a waiter asleep at %s although %s holds; "+
		"an expression reads something that changes outside the monitor",
		m.title(), waiterOf(w).extra.site, w.Predicate().Describe(nil))
}

func (m *core) exitChecked() {
	defer m.leave()
	m.checkInvariants()
}

func (m *core) checkInvariants() {
	for _, inv := range m.checks.invariants {
		if err := inv.check(m.waits.state); err != nil {
			panic(fmt.Errorf("autosynch: invariant of %s broken: %w", m.title(), err))
		}
	}
}

// resumed records that the caller is inside again after a wait.
func (c *checks) resumed() {
	if c.misuse {
		c.owner.Store(caller())
	}
}
