package load

import (
	"runtime"
	"runtime/metrics"
	"time"
)

// Offer measures while one goroutine calls op at the run's Rate, or flat out if that
// is zero. These calls are the operations that count. Offer returns the goroutine's
// tally once the run has stopped.
//
// The schedule is fixed beforehand, so after a slow call those that are due follow
// at once. In between, the goroutine spins, and CPUTime leaves the spinning out. It
// cannot sleep instead: a timer is too coarse, and waking an idle process takes more
// processor time than most calls do, spread over threads where it cannot be told apart.
func (r *Run) Offer(op func(*Worker)) (tally int64) {
	team := r.Go(1, func(w *Worker) {
		p := pacer{rate: r.Rate, due: time.Now(), runnable: [1]metrics.Sample{{Name: runnableGoroutines}}}
		step := func() bool {
			op(w)
			p.wait()
			return w.Next()
		}
		for w.clock.phase.Load() == warming {
			step()
		}
		// The readings are taken here, and not by the clock, because the kernel's count
		// for a thread that is running on another core can be milliseconds behind.
		opsBefore, cpuBefore := w.Ops(), cpuTime()-p.own
		for step() {
		}
		if used := cpuTime() - p.own - cpuBefore; used > 0 {
			r.Report(CPUTime, float64(used)/float64(w.Ops()-opsBefore))
		}
	})
	r.Measure()
	return team.Wait()
}

type pacer struct {
	rate     int
	due      time.Time     // of the latest call
	own      time.Duration // the processor time that waiting has taken
	runnable [1]metrics.Sample
}

// wait returns when the next call is due.
func (p *pacer) wait() {
	if p.rate == 0 {
		return
	}
	p.due = p.due.Add(time.Second / time.Duration(p.rate))
	// A real caller would block now, and leave its processor to whomever it has woken.
	// Yielding to nobody would rouse an idle thread, at the call's expense.
	p.uncounted(func() { metrics.Read(p.runnable[:]) })
	if p.runnable[0].Value.Uint64() > 0 {
		runtime.Gosched()
	}
	p.uncounted(func() {
		for time.Until(p.due) > 0 {
		}
	})
}

// uncounted calls f, and adds the processor time that it takes to the pacer's own.
func (p *pacer) uncounted(f func()) {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	before := threadTime()
	f()
	p.own += threadTime() - before
}

// Stamp returns the time as an int, so that it can be sent as an item. Where an int
// has 32 bits it wraps round, which is harmless for waits below two seconds.
func (w *Worker) Stamp() int { return int(w.clock.now()) }

// WaitedSince records a wait that began at stamp and ends now. It replaces BeginWait
// and EndWait where the wait of interest begins in another goroutine.
func (w *Worker) WaitedSince(stamp int) {
	if w.clock.phase.Load() == measuring {
		w.waits.add(time.Duration(w.Stamp() - stamp))
	}
}
