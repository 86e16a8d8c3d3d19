package report

import (
	"cmp"
	"slices"
	"strings"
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
	causes      cause // of the losses that it has, if any
}

// A cause is a set of the reasons for a loss that docs/benchmarks.md explains.
type cause uint8

const (
	bookkeeping cause = 1 << iota
	closure
	relay
	order
	parking
)

func (c cause) String() string {
	var names []string
	for i, name := range []string{"bookkeeping", "closure", "relay", "order", "parking"} {
		if c&(1<<i) != 0 {
			names = append(names, name)
		}
	}
	return strings.Join(names, ", ")
}

const longWork = 20 * time.Microsecond

// jobs are a fixed choice, so the page shows a loss as readily as a win. Each is
// a row of the opening table.
var jobs = []job{
	{"Mutex: job list, 8 workers", w.WorkQueue, w.Await, 8, w.UsualWork, false, bookkeeping | closure},
	{"Mutex: byte pipe, 256 readers", w.Pipe, w.Await, w.Crowd, w.UsualWork, false, closure | relay},
	{"Mutex: 1,000 HTTP/2 streams", w.FlowControl, w.Await, w.Streams, w.UsualWork, false, closure | relay},
	{"Monitor: 1,000 HTTP/2 streams", w.FlowControl, w.When, w.Streams, w.UsualWork, false, bookkeeping | relay | order},
	{"Monitor: uncontended", w.Uncontended, w.Do, 1, 0, false, bookkeeping},
	{"Monitor: leaving while 8,192 wait", w.LockAndLeave, w.Tags[0], 8192, 0, false, bookkeeping},
	{"Monitor: 256 take turns", w.RoundRobin, w.AutoSynch, w.Crowd, w.UsualWork, false, bookkeeping},
	{"Monitor: 1,000 released at once", w.Burst, w.When, 1000, longWork, false, bookkeeping | relay},
	{"Monitor: 1,000 released, with Serve", w.Burst, w.Served, 1000, longWork, false, bookkeeping},
	{"Monitor: a round of 8 workers", w.Round, w.When, 8, w.UsualWork, false, bookkeeping | relay},
	{"Queue: 128 producers, 128 consumers", w.Queue, w.Package, w.Crowd, w.UsualWork, false, bookkeeping | parking},
	{"Queue: the same, cancellable", w.Queue, w.Package, w.Crowd, w.UsualWork, true, bookkeeping},
	{"Queue: 1 producer, 64 consumers", w.FanOut, w.Package, 64, 2 * time.Microsecond, false, bookkeeping | parking},
	{"PriorityQueue: 128 producers, 128 consumers", w.PriorityQueue, w.Package, w.Crowd, w.UsualWork, false, bookkeeping},
	{"DelayQueue: 64 workers", w.DelayQueue, w.Package, 64, w.UsualWork, false, bookkeeping},
	{"WorkQueue: 64 workers", w.Reconcile, w.Package, 64, w.UsualWork, false, bookkeeping},
	{"pbuffer: batches of 64, 128 consumers", w.Batches, w.Package, w.Crowd, w.UsualWork, false, bookkeeping},
	{"pbuffer: mixed sizes, 256 consumers", w.ParamBuffer, w.AutoSynch, w.Crowd, w.UsualWork, false, bookkeeping | order},
	{"Semaphore: mixed weights, 256 callers", w.Semaphore, w.Package, w.Crowd, w.UsualWork, false, bookkeeping},
	{"Semaphore: 2,000 callers that sleep 1 ms", w.SemaphoreLimiter, w.Package, 2000, w.UsualWork, false, bookkeeping | order},
	{"Semaphore, Barging: a round of 8 workers", w.Round, w.Barging, 8, w.UsualWork, false, bookkeeping | relay},
	{"Pool: 10 resources, 256 callers", w.PoolHeld, w.Package, w.Crowd, w.UsualWork, false, bookkeeping},
	{"Pool: 2,000 callers that sleep 1 ms", w.PoolLimiter, w.Package, 2000, w.UsualWork, false, bookkeeping},
	{"rwticket: 1% writes, 256 callers", w.ReadMostly, w.Package, w.Crowd, longWork, false, order},
	{"KeyedMutex: 256 callers", w.KeyedMutex, w.Package, w.Crowd, w.UsualWork, false, bookkeeping},
	{"Watermark: 256 waiters", w.Watermark, w.Package, w.Crowd, w.UsualWork, false, bookkeeping},
	{"Sequencer: 256 callers", w.Sequencer, w.Package, w.Crowd, w.UsualWork, false, bookkeeping},
	{"Latch: 256 waiters", w.Latch, w.Package, w.Crowd, w.UsualWork, false, bookkeeping},
	{"Barrier: 1,000 parties", w.Burst, w.Package, 1000, longWork, false, bookkeeping},
	{"h2o: 256 hydrogen atoms", w.H2O, w.Package, w.Crowd, w.UsualWork, false, bookkeeping | order},
	{"philosophers: 256 seats", w.Philosophers, w.Package, w.Crowd, w.UsualWork, false, bookkeeping | order},
	{"barber: 256 customers", w.Barber, w.Package, w.Crowd, w.UsualWork, false, bookkeeping},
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

// besideBusy returns the job's case with work and busy goroutines, which may not exist.
func (j job) besideBusy() w.Key {
	k, _ := j.key(true)
	k.Busy = w.Busy
	return k
}

var jobColumns = []string{"Job", "With work", "No work", "With work, beside " + count(w.Busy) + " busy goroutines"}

// noticeable is the ratio of times from which a row names the causes of its loss.
const noticeable = 1.05

// jobRow sets a job against the peer that peerOf picks for each column. It also
// reports whether ours is noticeably slower in any of them.
func (r *Results) jobRow(j job, peerOf func(w.Key) w.Key) (cells []string, loses bool) {
	label := j.label
	if j.work > 0 && j.work != w.UsualWork {
		label += " (" + workNote(w.Setting{Work: j.work}) + ")"
	}
	working, _ := j.key(true)
	bare, _ := j.key(false)
	for column, k := range []w.Key{working, bare, j.besideBusy()} {
		peer := peerOf(k)
		ratios := r.timeRatio(k, peer)
		if len(ratios) == 0 || column == 0 && j.work == 0 {
			cells = append(cells, missing)
			continue
		}
		loses = loses || ratios.median() >= noticeable
		cells = append(cells, r.sample(k, load.Time).format(fineDuration)+r.unevenness(k)+", "+
			against(ratios.median(), plainName(peer))+r.unevenness(peer))
	}
	return slices.Insert(cells, 0, label), loses
}

func (r *Results) jobs() string {
	t := table{append(slices.Clone(jobColumns), "Cause of a loss")}
	for _, j := range jobs {
		cells, loses := r.jobRow(j, func(k w.Key) w.Key {
			peer, _ := r.strongest(j.suite, k)
			return peer
		})
		if !loses {
			j.causes = 0
		}
		t.add(append(cells, cmp.Or(j.causes.String(), missing))...)
	}
	return t.String()
}

// orderedJobs are those in which ours keeps an order that some alternative does not.
func orderedJobs() []job {
	return slices.DeleteFunc(slices.Clone(jobs), func(j job) bool { return j.causes&order == 0 })
}

// sameOrder sets those jobs against an alternative that does keep it.
func (r *Results) sameOrder() string {
	t := table{jobColumns}
	for _, j := range orderedJobs() {
		cells, _ := r.jobRow(j, func(k w.Key) w.Key { return k.With(j.suite.SameOrder) })
		t.add(cells...)
	}
	return t.String()
}
