//go:build explore

package autosynch_test

import (
	"errors"
	"flag"
	"fmt"
	"slices"
	"testing"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/internal/test/explore"
)

var (
	deeper = flag.Int("explore.deeper", 0, "preemptions to allow beyond each scenario's own bound")
	replay = flag.String("explore.replay", "", "run only this `schedule`, of the scenario that -run selects")
)

// minSchedules is what a run of all scenarios must reach in each mode.
const minSchedules = 100_000

type scenario struct {
	name        string
	preemptions int // or explore.Unbounded
	run         func()
}

func TestExplore(t *testing.T) {
	scenarios := slices.Concat(monitorScenarios, packageScenarios)
	modes := []struct {
		name      string
		scanLimit int
	}{{"indexed", 0}, {"switching", 1}, {"scanned", autosynch.DefaultScanLimit}}
	totals, ran := make([]int, len(modes)), 0
	for _, sc := range scenarios {
		for i, mode := range modes {
			t.Run(sc.name+"/"+mode.name, func(t *testing.T) {
				ran++
				totals[i] += exploreScenario(t, sc, mode.scanLimit)
			})
		}
	}
	t.Logf("%d scenarios; distinct schedules in each mode: %v", len(scenarios), totals)
	if ran == len(scenarios)*len(modes) && *replay == "" && !t.Failed() && slices.Min(totals) < minSchedules {
		t.Errorf("want at least %d", minSchedules)
	}
}

func exploreScenario(t *testing.T, sc scenario, scanLimit int) (schedules int) {
	checked := func() {
		autosynch.Exploration.ScanLimit, autosynch.Exploration.AtEnd = scanLimit, nil
		sc.run()
		explore.Settle()
		for _, check := range autosynch.Exploration.AtEnd {
			check()
		}
	}
	if *replay != "" {
		if err := explore.Replay(*replay, checked); err != nil {
			t.Fatal(err)
		}
		return 1
	}
	bound := sc.preemptions
	if bound != explore.Unbounded {
		bound += *deeper
	}
	schedules, err := explore.Explore(bound, checked)
	if f, ok := errors.AsType[*explore.Failure](err); ok {
		t.Fatalf("%v\nreplay: go test -tags explore ./autosynch -run '^%s$' -explore.replay=%s", f, t.Name(), f.Schedule)
	}
	t.Logf("%d schedules", schedules)
	return schedules
}

// expect fails the schedule unless ok.
func expect(ok bool, format string, args ...any) {
	if !ok {
		explore.Failf(format, args...)
	}
}

// together runs each function in its own goroutine, until none can go on.
func together(fs ...func()) {
	for i, f := range fs {
		explore.Go(fmt.Sprint("g", i+1), f)
	}
	explore.Settle()
}

// parked runs f in its own goroutine until it blocks.
func parked(name string, f func()) {
	explore.Go(name, f)
	explore.Settle()
}

// panicOf returns what f panicked with.
func panicOf(f func()) (value any) {
	defer func() { value = recover() }()
	f()
	return nil
}
