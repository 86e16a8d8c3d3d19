package workload

import (
	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/benchmarks/internal/load"
)

// contexts says which kinds of context a mechanism is measured with.
type contexts int

const (
	plainOnly contexts = iota
	cancellableOnly
	bothContexts
)

func (c contexts) include(cancellable bool) bool {
	return c == bothContexts || cancellable == (c == cancellableOnly)
}

// An impl makes a mechanism M for a workload of size n.
type impl[M any] struct {
	name     string
	contexts contexts
	make     func(n int) M
}

// define fills in the cases of s, in each of which drive runs one mechanism.
func define[M any](s Suite, drive func(*load.Run, M), impls []impl[M]) *Suite {
	for _, m := range impls {
		s.Impls = append(s.Impls, m.name)
	}
	var settings []Setting
	for _, n := range s.Sizes {
		settings = append(settings, Setting{N: n})
	}
	for _, setting := range append(settings, s.Loaded...) {
		for _, cancellable := range []bool{false, true} {
			for _, m := range impls {
				k := Key{s.Name, setting, cancellable, m.name}
				if !m.contexts.include(cancellable) || tellsNothing(k) || s.omit != nil && s.omit(k) {
					continue
				}
				s.Cases = append(s.Cases, Case{Key: k, stretch: s.stretchAt(setting), run: func(r *load.Run) {
					mechanism := m.make(r.N)
					drive(r, mechanism)
					if !s.Paced { // Its few operations would be charged with waking everybody at the end.
						reportCounts(r, mechanism)
					}
				}})
			}
		}
	}
	return &s
}

func (s *Suite) stretchAt(setting Setting) int {
	switch {
	case setting.Busy > 0:
		return busyStretch
	case s.stretch != nil:
		return s.stretch(setting)
	default:
		return 1
	}
}

// A script is a mechanism that is its own driver, so that no indirect call
// blurs a difference of nanoseconds.
type script func(*load.Run)

func scripted(name string, c contexts, s script) impl[script] {
	return impl[script]{name, c, func(int) script { return s }}
}

func runScript(r *load.Run, s script) { s(r) }

// reportCounts reports the counts of a mechanism that keeps them. It must follow
// the measurement, since a Snapshot makes a monitor read the clock from then on.
func reportCounts[M any](r *load.Run, mechanism M) {
	var stats autosynch.Stats
	switch m := any(mechanism).(type) {
	case interface{ Stats() autosynch.Stats }:
		stats = m.Stats()
	case interface{ Snapshot() autosynch.Snapshot }:
		stats = m.Snapshot().Stats
	default:
		return
	}
	r.Expect("goroutines left waiting", int64(stats.Waiting), 0)
	r.ReportPerOp(load.Wakeups, stats.Wakeups)
	r.ReportPerOp(load.Evaluations, stats.Evaluations)
}

// must is for calls that only a context could fail. None ends during a run.
func must(err error) {
	if err != nil {
		panic(err)
	}
}
