package load

import (
	"sync"
	"time"
)

// A Pace is how many steps of work a processor does in a microsecond. Runs that
// are compared must share one, so that they do exactly the same work.
type Pace float64

// Calibrate returns this machine's pace. It measures only on the first call.
func Calibrate() Pace { return calibrated() }

// The fastest of several trials is the one that was least disturbed.
var calibrated = sync.OnceValue(func() (fastest Pace) {
	var w Worker
	for steps, trials := 1<<10, 0; trials < 20; {
		begin := time.Now()
		w.compute(steps)
		took := time.Since(begin)
		if took < time.Millisecond { // Some clocks are coarse.
			steps *= 2
			continue
		}
		fastest = max(fastest, Pace(steps)*Pace(time.Microsecond)/Pace(took))
		trials++
	}
	return fastest
})

func (p Pace) steps(d time.Duration) int { return int(float64(p) * d.Seconds() * 1e6) }

// Work keeps the processor busy for the run's Work.
func (w *Worker) Work() {
	if w.steps > 0 {
		w.compute(w.steps)
	}
}

// WorkPart does one nth of Work.
func (w *Worker) WorkPart(n int) {
	if w.steps > 0 {
		w.compute(w.steps / n)
	}
}

// compute is a chain of multiplications, each of which needs the last. Its speed
// hardly depends on caches or on the other thread of a core.
//
//go:noinline
func (w *Worker) compute(steps int) {
	x := w.result
	for range steps {
		x = x*x + 0x9E3779B97F4A7C15
	}
	w.result = x
}

// startBusy starts the goroutines that compute until the run stops, and never block.
func (r *Run) startBusy() {
	steps := r.Pace.steps(100 * time.Microsecond)
	for range r.Busy {
		r.busy.Go(func() {
			var w Worker
			for r.clock.phase.Load() != stopped {
				w.compute(steps)
				r.clock.advance()
			}
		})
	}
}
