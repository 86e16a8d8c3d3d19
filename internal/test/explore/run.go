package explore

import (
	"fmt"
	"runtime/debug"
	"slices"
	"time"
)

const (
	maxSteps      = 10_000 // more is taken for a livelock
	maxGoroutines = 10     // at a time: a choice is one digit of a schedule
)

// current is the run under way, or nil.
var current *run

// A run is one execution of a scenario.
type run struct {
	path        []choice // followed, and then extended with first options
	depth       int
	preemptions int // the bound
	preempted   int

	goroutines []*goroutine
	running    *goroutine // nil once none can run
	spare      *spares
	atomically bool
	steps      []step
	reason     string // why the run failed

	clockUses ClockUses
	elapsed   time.Duration
	timers    []*Timer // those that are set
}

type goroutine struct {
	name string
	*coroutine

	next     string      // the operation that it is stopped before
	enabled  func() bool // whether that can go ahead; nil if always
	settling bool
	ended    bool
}

type step struct {
	goroutine *goroutine
	operation string
}

// abandoned unwinds the goroutines of a run that has failed.
type abandoned struct{}

func (r *run) execute(scenario func()) *Failure {
	current = r
	defer func() { current = nil }()
	Go("main", scenario)
	r.advance()
	for r.running != nil && r.reason == "" {
		g := r.running
		g.resume() // It returns when g has ended, or Await has picked another.
		if g.ended && r.reason == "" {
			r.advance()
		}
	}
	for _, g := range slices.Clone(r.goroutines) {
		if !g.ended {
			r.fail(fmt.Sprintf("deadlock: %s is stuck at %s", g.name, g.next))
			r.running = g
			g.stop()
		}
	}
	if r.reason == "" {
		return nil
	}
	f := &Failure{Reason: r.reason, Schedule: r.schedule()}
	for _, s := range r.steps {
		f.Steps = append(f.Steps, s.goroutine.name+": "+s.operation)
	}
	return f
}

// advance picks the goroutine that takes the next step, and records the step.
func (r *run) advance() {
	r.running = r.pick()
	if r.running == nil {
		return
	}
	r.steps = append(r.steps, step{r.running, r.running.next})
	if len(r.steps) > maxSteps {
		r.fail("livelock")
	}
}

func (r *run) fail(reason string) {
	if r.reason == "" {
		r.reason = reason
	}
}

func (g *goroutine) canRun() bool {
	return !g.ended && !g.settling && (g.enabled == nil || g.enabled())
}

// pick returns the goroutine to run next, or nil if none can. Going on with the
// same one is always the first option.
func (r *run) pick() *goroutine {
	options := make([]*goroutine, 0, maxGoroutines)
	canGoOn := r.running != nil && r.running.canRun()
	if canGoOn {
		if r.preempted == r.preemptions {
			return r.running
		}
		options = append(options, r.running)
	}
	for _, g := range r.goroutines {
		if g != r.running && g.canRun() {
			options = append(options, g)
		}
	}
	if len(options) == 0 {
		return r.settled()
	}
	i := r.choose(len(options))
	if canGoOn && i > 0 {
		r.preempted++
	}
	return options[i]
}

func (r *run) settled() *goroutine {
	for _, g := range r.goroutines {
		if g.settling {
			g.settling = false
			return g
		}
	}
	return nil
}

func (r *run) choose(options int) int {
	if options == 1 {
		return 0
	}
	if r.depth == len(r.path) {
		r.path = append(r.path, choice{options: options})
	}
	c := r.path[r.depth]
	r.depth++
	if c.taken >= options || c.options != 0 && c.options != options {
		r.fail("the scenario is not deterministic, or the schedule is not one of its own")
		return 0
	}
	return c.taken
}

// Go starts f as a goroutine of the scenario. A panic in it fails the run.
func Go(name string, f func()) {
	r := current
	r.goroutines = slices.DeleteFunc(r.goroutines, func(g *goroutine) bool { return g.ended })
	if len(r.goroutines) == maxGoroutines {
		Failf("more than %d goroutines", maxGoroutines)
	}
	g := &goroutine{name: name, next: "start"}
	g.coroutine = r.spare.take(func() {
		defer func() {
			if p := recover(); p != nil && r.reason == "" {
				r.fail(fmt.Sprintf("%s panicked: %v\n%s", name, p, debug.Stack()))
			}
			g.ended = true
		}()
		f()
	})
	r.goroutines = append(r.goroutines, g)
}

// Await is a point at which another goroutine may be scheduled. The caller goes
// on only at a moment when enabled, if not nil, reports true.
func Await(operation string, enabled func() bool) {
	r := current
	if r == nil {
		panic("explore: " + operation + " outside Explore; the explore build tag is only for its scenarios")
	}
	if r.reason != "" {
		panic(abandoned{})
	}
	if r.atomically && (enabled == nil || enabled()) {
		return
	}
	g := r.running
	g.next, g.enabled = operation, enabled
	if r.atomically {
		Failf("%s blocks in Atomically", operation)
	}
	r.advance()
	if r.running != g && !g.yield(struct{}{}) {
		panic(abandoned{})
	}
}

// Settle blocks until no other goroutine can run.
func Settle() {
	current.running.settling = true
	Await("settle", nil)
}

// Atomically calls f, which must not block, with no scheduling inside it.
func Atomically(f func()) {
	r := current
	defer func(outer bool) { r.atomically = outer }(r.atomically)
	r.atomically = true
	f()
}

// Failf fails the run and unwinds the caller.
func Failf(format string, args ...any) {
	current.fail(fmt.Sprintf(format, args...))
	panic(abandoned{})
}
