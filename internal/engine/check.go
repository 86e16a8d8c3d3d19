package engine

import (
	"fmt"

	"github.com/autosynch/monitors/internal/check"
)

// checks is what WithInvariant, WithChecks and the build tag add to a monitor. While a monitor
// has them, its relayDue stays set, so that no exit is quiet.
type checks struct {
	invariants []Invariant
	misuse     *check.Lock // set by WithChecks and by the build tag
}

// misuseChecks returns nil unless they were asked for.
func (m *core) misuseChecks() *check.Lock {
	if m.checks == nil {
		return nil
	}
	return m.checks.misuse
}

// title names the monitor in a panic.
func (m *core) title() string {
	if m.waits.name == "" {
		return "monitor"
	}
	return fmt.Sprintf("monitor %q", m.waits.name)
}

func (m *core) lockChecked() {
	m.lockToLook()
	if m.checks.misuse == nil {
		return
	}
	// The last relay left nobody asleep who is due, so only a change from outside the monitor can have.
	for s := range m.oversleepers() {
		report := fmt.Sprintf("autosynch: %s has a waiter asleep at %s although %s; "+
			"an expression reads something that changes outside the monitor",
			m.title(), s.traced().Site, s.reason())
		m.leave()
		panic(report)
	}
}

// lockToLook is lock without the search for an oversleeper, which would wake it.
func (m *core) lockToLook() {
	if l := m.misuseChecks(); l != nil {
		defer l.Acquiring(check.Exclusive).Acquired()
	}
	m.mu.Lock()
	m.held = true
}

// reenter is lock for a caller that must not panic.
func (m *core) reenter() {
	m.mu.Lock()
	m.resume()
}

// resume records that the caller, who has the lock, is inside again after a wait.
func (m *core) resume() {
	m.held = true
	if l := m.misuseChecks(); l != nil {
		l.Claim(check.Exclusive).Acquired()
	}
}

func (m *core) released() {
	if l := m.misuseChecks(); l != nil {
		l.Released(check.Exclusive)
	}
}

func (m *core) allowHandOff() {
	if l := m.misuseChecks(); l != nil {
		l.AllowHandOff()
	}
}

func (m *core) checkAndLeave() {
	m.mustBeInside("autosynch: Exit outside the monitor")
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
