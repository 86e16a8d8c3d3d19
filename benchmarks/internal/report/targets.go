package report

import (
	"fmt"
	"slices"

	"github.com/autosynch/monitors/benchmarks/internal/load"
	w "github.com/autosynch/monitors/benchmarks/internal/workload"
)

// A pair is a case of ours and the one that it is compared with.
type pair struct{ ours, peer w.Key }

func versus(s *w.Suite, n int, ours, peer string) pair { return pair{s.Key(n, ours), s.Key(n, peer)} }

func (p pair) withContext() pair { return pair{p.ours.WithContext(), p.peer.WithContext()} }

func againstExplicit(s *w.Suite, sizes ...int) (pairs []pair) {
	for _, n := range sizes {
		pairs = append(pairs, versus(s, n, w.AutoSynch, w.Explicit))
	}
	return pairs
}

// worst returns the pair in which ours does worst, of those that were measured.
func (r *Results) worst(pairs []pair) (worst pair, ratios sample) {
	for _, p := range pairs {
		if s := r.timeRatio(p.ours, p.peer); len(s) > 0 && (ratios == nil || s.median() > ratios.median()) {
			worst, ratios = p, s
		}
	}
	return worst, ratios
}

// A goal bounds a ratio of times.
type goal struct {
	factor    float64
	faster    bool // by at least factor; otherwise at most factor times the time
	allServed bool // in every round
}

func atMost(factor float64) goal { return goal{factor: factor} }
func faster(factor float64) goal { return goal{factor: factor, faster: true} }

func (g goal) servingAll() goal {
	g.allServed = true
	return g
}

func (g goal) String() string {
	text := fmt.Sprintf("at most %gx the time", g.factor)
	if g.faster {
		text = fmt.Sprintf("%gx faster", g.factor)
	}
	if g.allServed {
		text += ", all served"
	}
	return text
}

func (g goal) metBy(ratio float64) bool {
	if g.faster {
		return ratio*g.factor <= 1
	}
	return ratio <= g.factor
}

// A target is judged by the worst of its pairs.
type target struct {
	workload, against string
	goal              goal
	pairs             []pair
}

const (
	waiterBytesLimit = 512
	condPerGoroutine = "one `Cond` a goroutine"
	condBroadcast    = "`Cond` with `Broadcast`"
)

func targets() []target {
	one := func(p pair) []pair { return []pair{p} }
	queue := versus(w.Queue, 256, w.Package, w.Channel)
	all := []target{
		{"Uncontended `Do`", "mutex", atMost(1.25), one(versus(w.Uncontended, 1, w.Do, w.Mutex))},
		{"Uncontended `When`, one comparison", "mutex", atMost(2), one(versus(w.Uncontended, 1, w.When, w.Mutex))},
		{"Round robin, 256", condPerGoroutine, atMost(1.5), againstExplicit(w.RoundRobin, 256)},
		{"Round robin, 4,096", condPerGoroutine, atMost(1.5), againstExplicit(w.RoundRobin, 4096)},
	}
	for _, s := range []*w.Suite{w.BoundedBuffer, w.Barber, w.H2O, w.ReadersWriters, w.Philosophers, w.ParamBuffer} {
		all = append(all, target{s.Title, w.Explicit, atMost(1.5), againstExplicit(s, s.Sizes...)})
	}
	all = append(all, []target{
		{"pbuffer, random sizes, 2 consumers", condBroadcast, atMost(1.5), againstExplicit(w.ParamBuffer, 2)},
		{"pbuffer, random sizes, 256 consumers", condBroadcast, faster(1.25).servingAll(), againstExplicit(w.ParamBuffer, 256)},
		{"pbuffer, random sizes, 4,096 consumers", condBroadcast, faster(27).servingAll(), againstExplicit(w.ParamBuffer, 4096)},
		{"pbuffer, batches of 64", "channel, item by item", faster(10), one(versus(w.Batches, 2, w.Package, w.Channel))},
		{"Queue of 64, 128 + 128 goroutines", "channel", faster(1.5), one(queue)},
		{"The same, cancellable", "channel with `select`", faster(3), one(queue.withContext())},
		{"Semaphore, 256, mixed weights", "x/sync/semaphore", faster(1.25), one(versus(w.Semaphore, 256, w.Package, w.XSemaphore))},
		{"rwticket, uncontended read", "`sync.RWMutex`", atMost(1.5), one(versus(w.UncontendedRead, 1, w.Package, w.SyncRWMutex))},
		{"rwticket, uncontended write", "`sync.RWMutex`", atMost(1.5), one(versus(w.UncontendedWrite, 1, w.Package, w.SyncRWMutex))},
		{"rwticket, 256, one write in six", "x/sync/semaphore", faster(1.5), one(versus(w.RWMutex, 256, w.Package, w.XSemaphore))},
		{"Watermark, 10,000 waiters", "etcd `WaitTime`", faster(50), one(versus(w.Watermark, 10000, w.Package, w.Etcd))},
	}...)
	for _, tag := range w.Tags {
		all = append(all, target{
			"Lock and leave, 8,192 waiters on `" + tag + "`", "the same with 1", atMost(2),
			one(pair{w.LockAndLeave.Key(8192, tag), w.LockAndLeave.Key(1, tag)}),
		})
	}
	return all
}

// TargetKeys returns the cases that the table of targets needs.
func TargetKeys() map[w.Key]bool {
	keys := map[w.Key]bool{}
	for _, t := range targets() {
		for _, p := range t.pairs {
			keys[p.ours], keys[p.peer] = true, true
		}
	}
	for _, c := range w.WaiterMemory.Cases {
		keys[c.Key] = true
	}
	return keys
}

// Targets returns the table of targets, without those that were not measured.
// It is empty if none was.
func (r *Results) Targets() string {
	t := table{{"Workload", "Against", "Target", "Measured", "Range of the rounds", "Result"}}
	for _, target := range targets() {
		if p, ratios := r.worst(target.pairs); len(ratios) > 0 {
			t.add(r.judge(target, p, ratios)...)
		}
	}
	for _, c := range w.WaiterMemory.Cases {
		if s := r.sample(c.Key, load.WaiterBytes); len(s) > 0 {
			t.add("Parked waiter on `"+c.Impl+"`"+contextNote(c.Key), "its goroutine alone", "at most "+bytes(waiterBytesLimit),
				s.format(bytes), s.spread(number), verdict(s.median() <= waiterBytesLimit))
		}
	}
	if len(t) == 1 {
		return ""
	}
	return t.String()
}

func (r *Results) judge(t target, p pair, ratios sample) []string {
	name, measured, met := t.workload, ratios.format(comparison), t.goal.metBy(ratios.median())
	if len(t.pairs) > 1 {
		name += fmt.Sprintf(", worst size (%s)", count(p.ours.N))
	}
	if t.goal.allServed {
		ours, theirs := r.sample(p.ours, load.Served), r.sample(p.peer, load.Served)
		least := 0.0
		if len(ours) > 0 {
			least = slices.Min(ours)
		}
		met = met && least == 1
		measured += fmt.Sprintf(", %s served (peer: %s)", share(least), theirs.format(share))
	}
	return []string{name, t.against, t.goal.String(), measured, ratios.spread(comparison), verdict(met)}
}

func verdict(met bool) string {
	if met {
		return "met"
	}
	return "**missed**"
}

func contextNote(k w.Key) string {
	if k.Cancellable {
		return ", cancellable"
	}
	return ""
}
