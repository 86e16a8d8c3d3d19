package autosynch

import (
	"fmt"
	"reflect"
)

// An Option switches on a diagnostic of a monitor made by [New].
type Option struct {
	apply func(*settings)
}

type settings struct {
	name       string
	invariants []invariant
	checked    bool
}

type invariant struct {
	stateType reflect.Type
	check     func(statePointer) error
}

// WithName gives the monitor a name for its [Snapshot] and its panics.
func WithName(name string) Option {
	return Option{func(s *settings) { s.name = name }}
}

// WithInvariant has the monitor call check whenever a goroutine leaves it or
// starts to wait in it, and once in [New]. If check returns an error, that
// goroutine panics with an error that wraps it. [Monitor.WaitUntil] panics
// inside the monitor; the other methods leave it first.
//
// check must not change the state. New panics if S is not the monitor's state type.
func WithInvariant[S any](check func(*S) error) Option {
	if check == nil {
		panic("autosynch: WithInvariant of a nil function")
	}
	erased := invariant{reflect.TypeFor[S](), func(s statePointer) error { return check(s.(*S)) }}
	return Option{func(s *settings) { s.invariants = append(s.invariants, erased) }}
}

// WithChecks makes two mistakes panic that would otherwise hang:
//
//   - A goroutine enters the monitor while it is inside. The panic gives both
//     call sites.
//   - A waiter sleeps although its predicate holds, because an expression reads
//     something that changed outside the monitor. The next goroutine to use the
//     monitor wakes the waiter, and panics with its predicate and call site.
//
// It is meant for tests: each entry takes microseconds and evaluates every
// waiter's predicate. It assumes that whoever enters also leaves.
func WithChecks() Option {
	return Option{func(s *settings) { s.checked = true }}
}

func (m *core) configure(opts []Option, state statePointer) {
	if len(opts) == 0 {
		return
	}
	var s settings
	for _, o := range opts {
		if o.apply == nil {
			panic("autosynch: zero Option")
		}
		o.apply(&s)
	}
	q := m.waitState(state)
	q.name, q.timed = s.name, true
	if !s.checked && len(s.invariants) == 0 {
		return
	}
	for _, inv := range s.invariants {
		if want := reflect.TypeOf(state).Elem(); inv.stateType != want {
			panic(fmt.Sprintf("autosynch: invariant on %v for a monitor of %v", inv.stateType, want))
		}
	}
	m.checks = &checks{misuse: s.checked, invariants: s.invariants}
	m.relayDue = true
	m.checkInvariants()
}
