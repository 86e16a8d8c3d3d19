package workload

import (
	"errors"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/benchmarks/internal/load"
)

// Diagnostics is an uncontended Do at size one, and round robin at 256.
var Diagnostics = define(Suite{
	Name: "Diagnostics", Title: "Diagnostics", Sizes: []int{1, 256}, Peers: []string{Mutex},
	Op: "one uncontended Do, or one turn of round robin",
}, runScript, []impl[script]{
	scripted(Mutex, plainOnly, func(r *load.Run) {
		if r.N == 1 {
			countWithMutex(r)
		} else {
			driveRoundRobin(r, newExplicitRota(r.N))
		}
	}),
	scripted("Off", plainOnly, func(r *load.Run) { diagnose(r, nil, nil) }),
	scripted("WithName", plainOnly, withOption(autosynch.WithName("benchmark"))),
	scripted("WithInvariant", plainOnly, func(r *load.Run) {
		diagnose(r,
			[]autosynch.Option{autosynch.WithInvariant(func(c *counter) error { return notNegative(c.n) })},
			[]autosynch.Option{autosynch.WithInvariant(func(turn *int) error { return notNegative(int64(*turn)) })})
	}),
	scripted("RecordCallSites", plainOnly, func(r *load.Run) {
		autosynch.RecordCallSites(true)
		defer autosynch.RecordCallSites(false)
		diagnose(r, nil, nil)
	}),
	scripted("WithChecks", plainOnly, withOption(autosynch.WithChecks())),
})

func withOption(opts ...autosynch.Option) script {
	return func(r *load.Run) { diagnose(r, opts, opts) }
}

func diagnose(r *load.Run, forCounter, forRota []autosynch.Option) {
	if r.N == 1 {
		countWithDo(r, autosynch.New(counter{}, forCounter...))
	} else {
		driveRoundRobin(r, &autoRota{Monitor: autosynch.New(0, forRota...)})
	}
}

func notNegative(n int64) error {
	if n < 0 {
		return errors.New("negative")
	}
	return nil
}
