//go:build explore

package scenarios_test

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/autosynch/monitors/internal/engine"
	"github.com/autosynch/monitors/internal/index"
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

var scenarios []scenario

// register adds a file's scenarios. Their names begin with subject, so that -run
// can select them.
func register(subject string, list []scenario) bool {
	for _, sc := range list {
		sc.name = subject + "." + sc.name
		scenarios = append(scenarios, sc)
	}
	return true
}

// unindexed has the subjects that use no index, and so run in one mode only.
var unindexed = make(map[string]bool)

func registerUnindexed(subject string, list []scenario) bool {
	unindexed[subject] = true
	return register(subject, list)
}

func TestExplore(t *testing.T) {
	modes := []struct {
		name      string
		scanLimit int
	}{{"indexed", 0}, {"switching", 1}, {"scanned", index.DefaultScanLimit}}
	totals := make([]int, len(modes))
	for _, sc := range scenarios {
		subject, _, _ := strings.Cut(sc.name, ".")
		for i, mode := range modes {
			if i > 0 && unindexed[subject] {
				continue
			}
			t.Run(sc.name+"/"+mode.name, func(t *testing.T) {
				totals[i] += exploreScenario(t, sc, mode.scanLimit)
			})
		}
	}
	t.Logf("%d scenarios; distinct schedules in each mode: %v", len(scenarios), totals)
	ranAll := !strings.Contains(flag.Lookup("test.run").Value.String(), "/")
	if ranAll && *replay == "" && !t.Failed() && slices.Min(totals) < minSchedules {
		t.Errorf("want at least %d schedules in each mode", minSchedules)
	}
}

func exploreScenario(t *testing.T, sc scenario, scanLimit int) (schedules int) {
	checked := func() {
		engine.Exploration.ScanLimit, engine.Exploration.AtEnd = scanLimit, nil
		sc.run()
		explore.Settle()
		expect(explore.Clock().Timers == 0, "a timer is left")
		for _, check := range engine.Exploration.AtEnd {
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
	if f := (*explore.Failure)(nil); errors.As(err, &f) {
		t.Fatalf("%v\nreplay: go test -tags explore ./internal/test/scenarios -run '^%s$' -explore.replay=%s", f, t.Name(), f.Schedule)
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

// cancelledFirst has a call's context end before anything admits it. setUp
// returns the call and what would admit it.
func cancelledFirst(name string, setUp func() (call func(context.Context) error, admit func())) scenario {
	return scenario{name + "CancelledFirst", 3, func() {
		ctx := explore.NewContext()
		call, admit := setUp()
		together(
			func() { expect(call(ctx) != nil, "went ahead after its context ended") },
			func() { ctx.Cancel(); admit() })
	}}
}
