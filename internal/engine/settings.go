package engine

import (
	"fmt"
	"reflect"

	"github.com/autosynch/monitors/internal/check"
	"github.com/autosynch/monitors/internal/formula"
)

// Settings are the diagnostics of one monitor.
type Settings struct {
	Name       string
	Invariants []Invariant
	Checked    bool
}

// An Invariant is a check of the state, with its type erased.
type Invariant struct {
	stateType reflect.Type
	check     func(formula.State) error
}

// InvariantOf erases the type of holds.
func InvariantOf[S any](holds func(*S) error) Invariant {
	return Invariant{reflect.TypeFor[S](), func(s formula.State) error { return holds(s.(*S)) }}
}

func (m *core) configure(s *Settings, state formula.State) {
	if s == nil {
		s = new(Settings)
	}
	ws := m.waitState(state)
	ws.name, ws.timed = s.Name, true
	checked := s.Checked || check.All
	if !checked && len(s.Invariants) == 0 {
		return
	}
	for _, inv := range s.Invariants {
		if want := reflect.TypeOf(state).Elem(); inv.stateType != want {
			panic(fmt.Sprintf("autosynch: invariant on %v for a monitor of %v", inv.stateType, want))
		}
	}
	m.checks = &checks{invariants: s.Invariants}
	if checked {
		m.checks.misuse = check.NewLock(m.title())
	}
	m.relayDue = true
}
