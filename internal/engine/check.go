package engine

import (
	"fmt"

	"github.com/autosynch/monitors/internal/check"
)

// checks is what WithInvariant and WithChecks add to a monitor. While a monitor
// has them, its relayDue stays set, so that every exit comes by here.
type checks struct {
	invariants []Invariant
	misuse     *check.Lock // set by WithChecks
}

const exitOutside = "autosynch: Exit outside the monitor"

// checked reports whether entries and exits have anything to check.
func (m *core) checked() bool { return check.All || m.checks != nil }

// misuseChecks returns nil unless the build tag or WithChecks asked for them.
func (m *core) misuseChecks() *check.Lock {
	switch {
	case check.All:
		return m.auto.Get("monitor")
	case m.checks != nil:
		return m.checks.misuse
	}
	return nil
}

// title names the monitor in a panic.
func (m *core) title() string {
	if m.waits.name == "" {
		return "monitor"
	}
	return fmt.Sprintf("monitor %q", m.waits.name)
}

func (m *core) lockChecked() {
	l := m.misuseChecks()
	if l == nil {
		m.lockUnchecked()
		return
	}
	hold := l.Acquiring(check.Exclusive)
	m.lockUnchecked()
	hold.Acquired()
	if report := m.findOversleeper(); report != "" {
		m.leave()
		panic(report)
	}
}

// reenter is lock for a caller that must not panic.
func (m *core) reenter() {
	m.lockUnchecked()
	m.resumed()
}

// resumed records that the caller is inside again after a wait.
func (m *core) resumed() {
	if l := m.misuseChecks(); l != nil {
		l.Claim(check.Exclusive).Acquired()
	}
}

func (m *core) released() {
	if l := m.misuseChecks(); l != nil {
		l.Released(check.Exclusive)
	}
}

// findOversleeper checks the invariant of waits on entry. The last relay
// established it, so only a change from outside the monitor can have broken it.
func (m *core) findOversleeper() string {
	if m.waits == nil {
		return ""
	}
	for s := range m.oversleepers() {
		return fmt.Sprintf("autosynch: %s has a waiter asleep at %s although %s; "+
			"an expression reads something that changes outside the monitor",
			m.title(), s.trace.Site, s.reason())
	}
	return ""
}

func (m *core) exitChecked() {
	if m.waits == nil {
		m.released()
		m.held = false
		m.mu.Unlock()
		return
	}
	defer m.leave()
	m.checkInvariants()
}

func (m *core) checkInvariants() {
	if m.checks == nil {
		return
	}
	for _, inv := range m.checks.invariants {
		if err := inv.check(m.waits.state); err != nil {
			panic(fmt.Errorf("autosynch: invariant of %s broken: %w", m.title(), err))
		}
	}
}
