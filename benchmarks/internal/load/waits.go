package load

import (
	"math"
	"sync/atomic"
	"time"
)

// sampleEvery returns how many calls there are for each that is timed, so that
// reading the clock adds about a hundredth at most. The numbers are prime, so as
// not to fall in step with a workload's own periods.
func sampleEvery(work time.Duration) int {
	switch {
	case work == 0:
		return 251
	case work < 10*time.Microsecond:
		return 13
	default:
		return 1
	}
}

// BeginWait comes just before a call that may block.
func (w *Worker) BeginWait() {
	w.untilSample--
	if w.untilSample < 0 {
		w.beginSample()
	}
}

// EndWait comes as soon as the call has let w through.
func (w *Worker) EndWait() {
	if w.waitingSince != 0 {
		w.endSample()
	}
}

func (w *Worker) beginSample() {
	w.untilSample = w.sampleEvery - 1
	if w.clock.phase.Load() == measuring {
		w.waitingSince = w.clock.now()
	}
}

func (w *Worker) endSample() {
	w.waits.add(w.clock.now() - w.waitingSince)
	w.waitingSince = 0
}

const bucketsPerDoubling = 16

// A histogram counts durations, to within about 2%, without allocating.
type histogram [64 * bucketsPerDoubling]atomic.Int64

func (h *histogram) add(d time.Duration) {
	h[int(math.Round(math.Log2(float64(max(d, 1)))*bucketsPerDoubling))].Add(1)
}

// percentile returns nanoseconds. It fails if there are too few samples for any
// to lie above the result.
func (h *histogram) percentile(p int64) (ns float64, ok bool) {
	var total, below int64
	for i := range h {
		total += h[i].Load()
	}
	for i := range h {
		below += h[i].Load()
		if 100*below >= p*total {
			ns = math.Exp2(float64(i) / bucketsPerDoubling)
			break
		}
	}
	return ns, total*(100-p) >= 100
}
