// Package load keeps goroutines busy for a fixed time and counts what they get done.
//
// A run warms up, measures, and stops. Nobody has a quota, so every goroutine
// is in play until the end, and a slow mechanism takes no longer than a fast one.
package load

import (
	"context"
	"fmt"
	"math/rand/v2"
	"sync"
	"sync/atomic"
	"time"
)

// A Config describes one run.
type Config struct {
	N           int           // the workload's size, usually its goroutines
	Cancellable bool          // each worker has a context of its own that could be cancelled
	Window      time.Duration // how long to measure
	Work        time.Duration // how long Worker.Work computes
	Busy        int           // goroutines that compute beside the workload
	Rate        int           // calls a second, for Offer
	Pace        Pace          // needed with Work or Busy
}

// A Run is what a workload starts its goroutines with. Only Failf may be called
// from those goroutines.
type Run struct {
	Config

	clock   clock
	waits   histogram
	busy    sync.WaitGroup
	gate    chan struct{}
	workers []*Worker
	counted []*Worker
	cancels []context.CancelFunc
	metrics Metrics
	failure atomic.Pointer[error]
}

// Do runs workload, which must wait for all the goroutines that it starts. It
// returns the first failure that the workload reported, if there was one.
func Do(c Config, workload func(*Run)) (Metrics, error) {
	r := &Run{Config: c, gate: make(chan struct{}), metrics: Metrics{}}
	r.clock.init(c.Window)
	workload(r)
	r.busy.Wait()
	for _, cancel := range r.cancels {
		cancel()
	}
	if err := r.failure.Load(); err != nil {
		return nil, *err
	}
	r.summarize()
	return r.metrics, nil
}

// Failf reports that the workload computed a wrong result.
func (r *Run) Failf(format string, args ...any) {
	err := fmt.Errorf(format, args...)
	r.failure.CompareAndSwap(nil, &err)
}

// Expect reports a failure unless got equals want.
func (r *Run) Expect(what string, got, want int64) {
	if got != want {
		r.Failf("%s: got %d, want %d", what, got, want)
	}
}

// NewWorker returns a worker for the calling goroutine, whose operations do not
// count. Workers are numbered from zero, in the order in which they are made.
func (r *Run) NewWorker() *Worker {
	w := &Worker{ID: len(r.workers), Ctx: context.Background(), clock: &r.clock, waits: &r.waits}
	w.steps, w.sampleEvery = r.Pace.steps(r.Work), sampleEvery(r.Work)
	w.untilSample = w.ID % w.sampleEvery
	w.random = *rand.NewPCG(1, uint64(w.ID))
	if r.Cancellable {
		ctx, cancel := context.WithCancel(w.Ctx)
		ctx.Done() // Its channel is made on first use.
		w.Ctx, r.cancels = ctx, append(r.cancels, cancel)
	}
	r.workers = append(r.workers, w)
	return w
}

// A Team is goroutines that were started together.
type Team struct {
	Workers []*Worker
	done    sync.WaitGroup
}

// Wait waits until the team has returned, and gives the sum of its tallies.
func (t *Team) Wait() (tally int64) {
	t.done.Wait()
	for _, w := range t.Workers {
		tally += w.Tally
	}
	return tally
}

// Assist starts n workers whose operations do not count, such as producers. They
// call body once Measure is called.
func (r *Run) Assist(n int, body func(*Worker)) *Team {
	return r.Start(n, func(w *Worker) {
		<-r.gate
		body(w)
	})
}

// Go is Assist for workers whose operations count.
func (r *Run) Go(n int, body func(*Worker)) *Team {
	t := r.Assist(n, body)
	r.counted = append(r.counted, t.Workers...)
	return t
}

// Park starts n workers whose operations count, and returns when all of them
// have blocked in body. The warm-up begins then.
func (r *Run) Park(n int, body func(*Worker)) *Team {
	t := r.Start(n, body)
	r.counted = append(r.counted, t.Workers...)
	r.clock.start(len(r.workers), r.Work)
	return t
}

// Start starts n workers whose operations do not count, and returns when all of
// them have blocked in body.
func (r *Run) Start(n int, body func(*Worker)) *Team {
	t := &Team{Workers: make([]*Worker, n)}
	for i := range n {
		t.Workers[i] = r.NewWorker()
	}
	Spawn(&t.done, n, func(i int) { body(t.Workers[i]) })
	return t
}

// Measure lets the workers go, and returns when they have been told to stop.
func (r *Run) Measure() {
	r.clock.start(len(r.workers), r.Work)
	close(r.gate)
	r.startBusy()
	r.clock.sleepUntilStopped()
}

// Alone measures a workload of one goroutine, and returns how many operations it
// did. loop does n operations, so that the harness adds nothing to any of them.
func (r *Run) Alone(loop func(n int)) int64 {
	const batch = 1000
	w := r.NewWorker()
	r.counted = append(r.counted, w)
	r.clock.start(1, 0)
	for p := warming; p != stopped; p = r.clock.phase.Load() {
		loop(batch)
		w.ops[p] += batch
		r.clock.advance()
	}
	return w.Ops()
}
