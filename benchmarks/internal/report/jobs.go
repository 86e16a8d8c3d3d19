package report

import (
	"fmt"
	"slices"
	"time"

	"github.com/autosynch/monitors/benchmarks/internal/load"
	w "github.com/autosynch/monitors/benchmarks/internal/workload"
)

// A job is something that a user needs done, and the case that stands for it.
type job struct {
	label       string
	suite       *w.Suite
	impl        string
	n           int
	work        time.Duration // zero if the job is measured only without
	cancellable bool
}

// jobs are a fixed choice, so the page shows a loss as readily as a win. Each is
// a row of the opening table.
var jobs = []job{
	{"Mutex: job list, 8 workers", w.WorkQueue, w.Await, 8, w.UsualWork, false},
	{"Mutex: byte pipe, 256 readers", w.Pipe, w.Await, w.Crowd, w.UsualWork, false},
	{"Mutex: 1,000 HTTP/2 streams", w.FlowControl, w.Await, w.Streams, w.UsualWork, false},
	{"Monitor: 1,000 HTTP/2 streams", w.FlowControl, w.When, w.Streams, w.UsualWork, false},
	{"Monitor: uncontended", w.Uncontended, w.Do, 1, 0, false},
	{"Monitor: leaving while 8,192 wait", w.LockAndLeave, w.Tags[0], 8192, 0, false},
	{"Monitor: 256 take turns", w.RoundRobin, w.AutoSynch, w.Crowd, w.UsualWork, false},
	{"Monitor: 1,000 released at once", w.Burst, w.When, 1000, 20 * time.Microsecond, false},
	{"Monitor: the same with Serve", w.Burst, w.Served, 1000, 20 * time.Microsecond, false},
	{"Queue: 128 producers, 128 consumers", w.Queue, w.Package, w.Crowd, w.UsualWork, false},
	{"Queue: the same, cancellable", w.Queue, w.Package, w.Crowd, w.UsualWork, true},
	{"Queue: 1 producer, 64 consumers", w.FanOut, w.Package, 64, 2 * time.Microsecond, false},
	{"PriorityQueue: 128 producers, 128 consumers", w.PriorityQueue, w.Package, w.Crowd, w.UsualWork, false},
	{"DelayQueue: 64 workers", w.DelayQueue, w.Package, 64, w.UsualWork, false},
	{"WorkQueue: 64 workers", w.Reconcile, w.Package, 64, w.UsualWork, false},
	{"pbuffer: batches of 64, 128 consumers", w.Batches, w.Package, w.Crowd, w.UsualWork, false},
	{"pbuffer: mixed sizes, 256 consumers", w.ParamBuffer, w.AutoSynch, w.Crowd, w.UsualWork, false},
	{"Semaphore: mixed weights, 256 callers", w.Semaphore, w.Package, w.Crowd, w.UsualWork, false},
	{"Semaphore: 2,000 callers that sleep 1 ms", w.SemaphoreLimiter, w.Package, 2000, w.UsualWork, false},
	{"Pool: 10 resources, 256 callers", w.PoolHeld, w.Package, w.Crowd, w.UsualWork, false},
	{"Pool: 2,000 callers that sleep 1 ms", w.PoolLimiter, w.Package, 2000, w.UsualWork, false},
	{"rwticket: 1% writes, 256 callers", w.ReadMostly, w.Package, w.Crowd, 20 * time.Microsecond, false},
	{"KeyedMutex: 256 callers", w.KeyedMutex, w.Package, w.Crowd, w.UsualWork, false},
	{"Watermark: 256 waiters", w.Watermark, w.Package, w.Crowd, w.UsualWork, false},
	{"Sequencer: 256 callers", w.Sequencer, w.Package, w.Crowd, w.UsualWork, false},
	{"Latch: 256 waiters", w.Latch, w.Package, w.Crowd, w.UsualWork, false},
	{"Barrier: 1,000 parties", w.Burst, w.Package, 1000, 20 * time.Microsecond, false},
}

// key returns the job's case with work or without, if it has one.
func (j job) key(working bool) (k w.Key, ok bool) {
	k = j.suite.Key(j.n, j.impl)
	k.Cancellable = j.cancellable
	if working {
		k.Work = j.work
		return k, j.work > 0
	}
	return k, slices.Contains(j.suite.Sizes, j.n)
}

func (r *Results) jobs() string {
	t := table{{"Job", "Work", "Ours", "Fastest alternative", "Ours is", "Ours, no work", "Fastest alternative", "Ours is"}}
	timed := func(k w.Key) string { return r.sample(k, load.Time).format(fineDuration) + r.unevenness(k) }
	for _, j := range jobs {
		cells := []string{j.label, workNote(w.Setting{Work: j.work})}
		for _, working := range []bool{true, false} {
			k, ok := j.key(working)
			peer, ratios := r.strongest(j.suite, k)
			if !ok || len(ratios) == 0 {
				cells = append(cells, missing, missing, missing)
				continue
			}
			cells = append(cells, timed(k), plainName(peer)+", "+timed(peer), ratios.format(comparison))
		}
		t.add(cells...)
	}
	return t.String()
}

// byWork has a row for each mechanism of ours that is measured with varying work.
func (r *Results) byWork() string {
	t := table{{"Workload", "Ours", "n", "1 µs", "Usual work", "100 µs", "Cores", "p99 wait", fmt.Sprintf("Beside %d busy", w.Busy)}}
	for _, s := range w.Suites() {
		for _, c := range s.Cases {
			// The case that has both work and busy goroutines has the suite's usual work.
			if c.Busy != w.Busy || c.Work == 0 || len(s.PeersOf(c.Key)) == 0 {
				continue
			}
			at := func(work time.Duration) w.Key {
				k := c.Key
				k.Work, k.Busy = work, 0
				return k
			}
			against := func(k w.Key) string {
				_, ratios := r.strongest(s, k)
				return ratios.format(ratio)
			}
			usual := at(c.Work)
			peer, ratios := r.strongest(s, usual)
			if len(ratios) == 0 {
				continue
			}
			both := func(unit string, as func(float64) string) string {
				return r.sample(usual, unit).format(as) + " / " + r.sample(peer, unit).format(as)
			}
			t.add(s.Title, plainName(c.Key), count(c.N), against(at(time.Microsecond)),
				fmt.Sprintf("%s (%s, %s)", against(usual), workNote(usual.Setting), plainName(peer)), against(at(100*time.Microsecond)),
				both(load.Cores, number), both(load.TailWait, duration), against(c.Key))
		}
	}
	return t.String()
}
