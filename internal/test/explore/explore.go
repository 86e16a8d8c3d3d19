// Package explore runs a small concurrent scenario under every schedule.
//
// Goroutines of a scenario are coroutines, and only one runs at a time. Each
// stops before every operation of this package's primitives, and a depth-first
// search picks who goes next. Under the explore build tag the library uses those
// primitives in place of sync's, so what is explored is the shipped code.
//
// Memory is sequentially consistent here, and code between two operations is
// atomic. That is faithful for a program without data races.
//
// One exploration runs at a time in a process.
package explore

import (
	"fmt"
	"strconv"
	"strings"
)

// Unbounded as a preemption bound explores every schedule.
const Unbounded = -1

// A Failure is a schedule under which a scenario went wrong.
type Failure struct {
	Reason   string
	Schedule string   // for Replay
	Steps    []string // what each goroutine did, in order
}

func (f *Failure) Error() string {
	return fmt.Sprintf("%s\nschedule: %s\n  %s", f.Reason, f.Schedule, strings.Join(f.Steps, "\n  "))
}

// Explore runs scenario under each schedule that has at most the given number of
// preemptions: switches away from a goroutine that could have gone on. It returns
// how many distinct schedules it ran, and stops at the first [Failure].
//
// scenario is the first goroutine. It must behave the same whenever it is
// scheduled the same, and every goroutine must end under every schedule.
func Explore(preemptions int, scenario func()) (schedules int, err error) {
	var (
		path  []choice
		steps []step // only for its capacity
		spare spares
	)
	defer spare.stop()
	for {
		r := &run{path: path, preemptions: preemptions, steps: steps[:0], spare: &spare}
		schedules++
		if f := r.execute(scenario); f != nil {
			return schedules, f
		}
		path, steps = r.path, r.steps
		for len(path) > 0 && path[len(path)-1].isLast() {
			path = path[:len(path)-1]
		}
		if len(path) == 0 {
			return schedules, nil
		}
		path[len(path)-1].taken++
	}
}

// Replay runs scenario under the schedule of a [Failure].
func Replay(schedule string, scenario func()) error {
	bound, choices, _ := strings.Cut(schedule, ":")
	preemptions, err := strconv.Atoi(bound)
	if err != nil {
		return fmt.Errorf("explore: schedule %q: %w", schedule, err)
	}
	r := &run{preemptions: preemptions, spare: new(spares)}
	defer r.spare.stop()
	for _, digit := range choices {
		if digit < '0' || digit > '9' {
			return fmt.Errorf("explore: schedule %q: %q is not a digit", schedule, digit)
		}
		r.path = append(r.path, choice{taken: int(digit - '0')})
	}
	if f := r.execute(scenario); f != nil {
		return f
	}
	return nil
}

// A choice is a branch of the search. options is zero if it is not known.
type choice struct{ taken, options int }

func (c choice) isLast() bool { return c.taken == c.options-1 }

func (r *run) schedule() string {
	text := fmt.Appendf(nil, "%d:", r.preemptions)
	for _, c := range r.path[:r.depth] {
		text = strconv.AppendInt(text, int64(c.taken), 10)
	}
	return string(text)
}
