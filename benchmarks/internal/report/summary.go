package report

import (
	"fmt"
	"strings"

	"github.com/autosynch/monitors/benchmarks/internal/load"
	w "github.com/autosynch/monitors/benchmarks/internal/workload"
)

// summary is the README's list of figures. It leaves out an item that lacks one.
func (r *Results) summary() string {
	timed := func(k w.Key) string { return r.sample(k, load.Time).format(fineDuration) }
	served := func(k w.Key) string { return r.sample(k, load.Served).format(share) }
	multiple := func(p pair) string { return r.timeRatio(p.ours, p.peer).format(times) }

	idle := versus(w.FlowControl, w.Streams, w.Await, w.Broadcast)
	working := idle
	working.ours.Work, working.peer.Work = w.UsualWork, w.UsualWork
	busy, busyRatio := r.worst(besideBusy())

	var list strings.Builder
	for _, item := range []string{
		fmt.Sprintf("**%s HTTP/2 streams on one window:** a frame takes %s with `Mutex` and %s with `Cond`.\n"+
			"  With %s of work for each, it takes %s and %s; `Mutex` lets %s of the streams send during the run, and `Cond` %s.",
			count(w.Streams), timed(idle.ours), timed(idle.peer), workNote(working.ours.Setting),
			timed(working.ours), timed(working.peer), served(working.ours), served(working.peer)),
		fmt.Sprintf("**Without contention,** `Mutex` takes %s the time of `sync.Mutex`, and a monitor's `Do` %s.",
			multiple(versus(w.MutexLock, 1, w.Package, w.Sync)), multiple(versus(w.Uncontended, 1, w.Do, w.Mutex))),
		fmt.Sprintf("**With 8,192 waiters,** entering and leaving a monitor takes %s. With one, it takes %s.",
			timed(w.LockAndLeave.Key(8192, w.Tags[0])), timed(w.LockAndLeave.Key(1, w.Tags[0]))),
		fmt.Sprintf("**Beside busy goroutines,** our worst case with work is %s (`%s`).",
			busyRatio.format(comparison), busy.ours.Suite),
	} {
		if !strings.Contains(item, missing) {
			list.WriteString("- " + item + "\n")
		}
	}
	return list.String()
}

// besideBusy pairs each case of ours that has work and busy goroutines with its peers.
func besideBusy() (pairs []pair) {
	for _, s := range w.Suites() {
		for _, c := range s.Cases {
			if c.Busy == 0 || c.Work == 0 {
				continue
			}
			for _, peer := range s.PeersOf(c.Key) {
				pairs = append(pairs, pair{c.Key, peer})
			}
		}
	}
	return pairs
}
