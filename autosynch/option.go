package autosynch

import "github.com/autosynch/monitors/internal/engine"

// An Option switches on a diagnostic of a monitor made by [New].
type Option struct {
	apply func(*engine.Settings)
}

// WithName gives the monitor a name for its [Snapshot] and its panics.
func WithName(name string) Option {
	return Option{func(s *engine.Settings) { s.Name = name }}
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
	erased := engine.InvariantOf(check)
	return Option{func(s *engine.Settings) { s.Invariants = append(s.Invariants, erased) }}
}

// WithChecks makes two mistakes panic that would otherwise hang:
//
//   - A goroutine enters the monitor while it is inside. The panic gives both
//     call sites.
//   - A waiter sleeps although its predicate holds, because an expression reads
//     something that changed outside the monitor. The next goroutine to use the
//     monitor wakes the waiter, and panics with its predicate and call site. A
//     [Snapshot] only marks the waiter as due.
//
// It is meant for tests: each entry takes microseconds and evaluates every
// waiter's predicate. It assumes that whoever enters also leaves, unless
// [Monitor.AllowHandOff] was called. The autosynchcheck build tag makes these
// checks, and more, in every monitor.
func WithChecks() Option {
	return Option{func(s *engine.Settings) { s.Checked = true }}
}

// settingsOf returns nil if there are no options.
func settingsOf(opts []Option) *engine.Settings {
	if len(opts) == 0 {
		return nil
	}
	s := new(engine.Settings)
	for _, o := range opts {
		if o.apply == nil {
			panic("autosynch: zero Option")
		}
		o.apply(s)
	}
	return s
}
