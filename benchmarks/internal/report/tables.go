package report

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/autosynch/monitors/benchmarks/internal/load"
	w "github.com/autosynch/monitors/benchmarks/internal/workload"
)

// The keys that a run adds to those of package testing, at the head of its results.
const (
	GoVersionKey = "go"
	ProcsKey     = "gomaxprocs"
	CommandKey   = "command"
	BenchtimeKey = "benchtime"
	DateKey      = "date"
)

func (r *Results) environment() string {
	t := table{{"Machine", "Go", "Command", "Rounds", "Date"}}
	for _, run := range r.runs {
		c := run.config
		t.add(fmt.Sprintf("%s, GOMAXPROCS %s", c["cpu"], c[ProcsKey]),
			fmt.Sprintf("%s %s/%s", c[GoVersionKey], c["goos"], c["goarch"]),
			"`"+c[CommandKey]+"`", fmt.Sprintf("%d of %s", run.rounds, c[BenchtimeKey]), c[DateKey])
	}
	return t.String()
}

// besideThePaper quotes the evaluation section of the paper.
func (r *Results) besideThePaper() string {
	t := table{{"A monitor", "The paper", "Here"}}
	worstUpTo256 := func(suites ...*w.Suite) string {
		var pairs []pair
		for _, s := range suites {
			pairs = append(pairs, againstExplicit(s, s.Sizes[:slices.Index(s.Sizes, 256)+1]...)...)
		}
		p, ratios := r.worst(pairs)
		return fmt.Sprintf("%s (%s, %d)", ratios.format(comparison), p.ours.Suite, p.ours.N)
	}
	t.add("Against Cond, worst case up to 256 goroutines", "2.6x slower (round robin)", worstUpTo256(w.Paper.Suites...))
	t.add("The same, round robin alone", "2.6x slower", worstUpTo256(w.RoundRobin))
	p := versus(w.ParamBuffer, 256, w.AutoSynch, w.Explicit)
	t.add("Against Cond, parameterized buffer, 256 consumers", "26.9x faster", r.timeRatio(p.ours, p.peer).format(comparison))
	t.add("The same, wake-ups", "5,440 against 2.7 million context switches",
		r.sample(p.ours, load.Wakeups).format(number)+" against "+r.sample(p.peer, load.Wakeups).format(number)+" a take")
	atRate := func(n int) string {
		k := pacedKey(w.PacedBuffer, n, usualRate, w.Package)
		return r.timeRatio(k, k.With(w.Broadcast)).format(comparison)
	}
	t.add(fmt.Sprintf("The same at %s puts a second, by processor time", count(usualRate)), "not measured",
		fmt.Sprintf("%s; with %s consumers, %s", atRate(256), count(mostWaiters), atRate(mostWaiters)))
	saving := func(s *w.Suite) string {
		return r.ratio(s.Key(128, w.AutoSynch), s.Key(128, w.Untagged), load.Evaluations).format(func(ratio float64) string {
			if ratio > 1 {
				return share(ratio-1) + " more evaluations"
			}
			return share(1-ratio) + " fewer evaluations"
		})
	}
	t.add("Against one with Func predicates, round robin, 128", "95% less CPU time in relay", saving(w.RoundRobin))
	t.add("The same, shuffled", "not measured", saving(w.ShuffledTurns))
	return t.String()
}

func (r *Results) problems() string {
	t := table{row(w.H2O.Sizes, count, "Problem")}
	for _, s := range w.Paper.Suites {
		t.add(row(againstExplicit(s, w.H2O.Sizes...), func(p pair) string {
			return r.timeRatio(p.ours, p.peer).format(times)
		}, s.Title)...)
	}
	return t.String()
}

func (r *Results) tags() string {
	sizes := []int{8, 256, 4096}
	t := table{row(sizes, count, "Problem")}
	for _, s := range []*w.Suite{w.RoundRobin, w.ShuffledTurns, w.ReadersWriters, w.ParamBuffer} {
		t.add(row(sizes, func(n int) string {
			return r.sample(s.Key(n, w.Untagged), load.Evaluations).format(number) + " → " +
				r.sample(s.Key(n, w.AutoSynch), load.Evaluations).format(number)
		}, s.Title)...)
	}
	return t.String()
}

func (r *Results) structures() string {
	sizes := w.Queue.Sizes
	t := table{row(sizes, count, "Type", "Against")}
	for _, s := range w.Structures.Suites {
		if len(s.Sizes) < len(sizes) {
			continue
		}
		for _, peer := range s.Peers {
			t.add(row(sizes, func(n int) string {
				bare := versus(s, n, w.Package, peer)
				cancellable := bare.withContext()
				return r.timeRatio(bare.ours, bare.peer).format(ratio) + " / " + r.timeRatio(cancellable.ours, cancellable.peer).format(ratio)
			}, s.Title, plain(peer))...)
		}
	}
	return t.String()
}

func (r *Results) mutexes() string {
	sizes := []int{1, 2, 8, w.Crowd}
	t := table{row(sizes, count, "Workload", "Closure", "Work")}
	closures := map[string]string{w.Package: missing, w.Await: "for each call", w.AwaitKept: "made once"}
	add := func(s *w.Suite, impl string, work time.Duration) {
		t.add(row(sizes, func(n int) string {
			k := s.Key(n, impl)
			k.Work = work
			return r.timeRatio(k, k.With(s.Peers[0])).format(ratio)
		}, s.Title, closures[impl], workNote(w.Setting{Work: work}))...)
	}
	for _, s := range []*w.Suite{w.MutexLock, w.RWMutexLock, w.RWMutexRLock} {
		add(s, w.Package, 0)
	}
	for _, s := range []*w.Suite{w.WorkQueue, w.Pipe} {
		add(s, w.Await, w.UsualWork)
		add(s, w.Await, 0)
		add(s, w.AwaitKept, 0)
	}
	return t.String()
}

func (r *Results) workQueue() string {
	t := table{{"Mechanism", "Each delayed key", "1 worker", "64 workers", "With work", "64 workers, with delays", "With delays and work"}}
	timed := func(s *w.Suite, impl string, n int, work time.Duration) string {
		k := s.Key(n, impl)
		k.Work = work
		return r.sample(k, load.Time).format(duration)
	}
	for _, impl := range w.Reconcile.Impls {
		t.add(plain(impl), r.sample(w.ReconcileLater.Key(64, impl), load.ItemBytes).format(bytes),
			timed(w.Reconcile, impl, 1, 0), timed(w.Reconcile, impl, 64, 0), timed(w.Reconcile, impl, 64, w.UsualWork),
			timed(w.ReconcileLater, impl, 64, 0), timed(w.ReconcileLater, impl, 64, w.UsualWork))
	}
	return t.String()
}

func (r *Results) delayQueue() string {
	s := w.DelayQueue
	t := table{{"Mechanism", "Each pending item", "1 worker", "64 workers", "64 workers, with work"}}
	for _, impl := range s.Impls {
		alone, crowd, working := s.Key(1, impl), s.Key(64, impl), s.Key(64, impl)
		working.Work = w.UsualWork
		timed := func(k w.Key) string { return r.sample(k, load.Time).format(duration) }
		t.add(plain(impl), r.sample(alone, load.ItemBytes).format(bytes), timed(alone), timed(crowd), timed(working))
	}
	return t.String()
}

func (r *Results) longStays() string {
	t := table{{"Goroutines", "Work inside", "Cores", "Time"}}
	for _, setting := range w.LongStays.Loaded {
		ours := w.Key{Suite: w.LongStays.Name, Setting: setting, Impl: w.Do}
		both := func(unit string, as func(float64) string) string {
			return r.sample(ours, unit).format(as) + " / " + r.sample(ours.With(w.Mutex), unit).format(as)
		}
		t.add(count(setting.N), workNote(setting), both(load.Cores, number), both(load.Time, duration))
	}
	return t.String()
}

// timesBySize has a row of ns/op for each mechanism of s.
func (r *Results) timesBySize(s *w.Suite, header ...string) string {
	t := table{header}
	for _, impl := range s.Impls {
		t.add(row(s.Sizes, func(n int) string { return r.sample(s.Key(n, impl), load.Time).format(number) }, plain(impl))...)
	}
	return t.String()
}

func (r *Results) diagnostics() string {
	return r.timesBySize(w.Diagnostics, "ns/op", "Uncontended `Do`", "Round robin, 256")
}

func (r *Results) lockAndLeave() string {
	return r.timesBySize(w.LockAndLeave, row(w.LockAndLeave.Sizes, count, "ns/op")...)
}

func (r *Results) memory() string {
	t := table{{"Waiting on", "Without a context", "Cancellable"}}
	for _, impl := range w.WaiterMemory.Impls {
		k := w.WaiterMemory.Key(w.WaiterMemory.Sizes[0], impl)
		t.add("`"+impl+"`", r.sample(k, load.WaiterBytes).format(bytes), r.sample(k.WithContext(), load.WaiterBytes).format(bytes))
	}
	return t.String()
}

// Details returns a section for each suite, with a row for each timed case.
func (r *Results) Details() string {
	var sections []string
	for _, g := range w.Groups {
		for _, s := range g.Suites {
			details := r.details
			if s.Paced {
				details = r.pacedDetails
			}
			if t := details(s); len(t) > 1 {
				sections = append(sections, fmt.Sprintf("### %s\n\n`%s/%s`. An operation: %s.\n\n%s", s.Title, g.Name, s.Name, s.Op, t))
			}
		}
	}
	return strings.Join(sections, "\n")
}

// showsEvenness reports whether the case did so many operations that an idle
// goroutine was passed over, and did not just run out of time.
func (r *Results) showsEvenness(k w.Key) bool {
	each := r.sample(k, load.OpsEach)
	return len(each) > 0 && each.median() >= 4
}

func (r *Results) details(s *w.Suite) table {
	t := table{{"n", "Work", "Mechanism", "ns/op", "Range", "Cores", "Median wait", "p99 wait", "Jain", "Served", "Allocations", "Wake-ups", "Evaluations"}}
	for _, c := range s.Cases {
		of := func(unit string) sample { return r.sample(c.Key, unit) }
		if len(of(load.Time)) == 0 {
			continue
		}
		fairness, served := missing, missing
		if r.showsEvenness(c.Key) {
			fairness, served = of(load.Fairness).format(number), of(load.Served).format(share)
		}
		t.add(count(c.N), workNote(c.Setting), c.Impl+contextNote(c.Key), of(load.Time).format(number), of(load.Time).spread(number),
			of(load.Cores).format(number), of(load.MedianWait).format(duration), of(load.TailWait).format(duration), fairness, served,
			of(load.Allocations).format(number), of(load.Wakeups).format(number), of(load.Evaluations).format(number))
	}
	return t
}

func workNote(s w.Setting) string {
	text := "none"
	if s.Work > 0 {
		text = count(int(s.Work.Microseconds())) + " µs"
	}
	if s.Busy > 0 {
		text += fmt.Sprintf(", %d busy", s.Busy)
	}
	return text
}

func contextNote(k w.Key) string {
	if k.Cancellable {
		return ", cancellable"
	}
	return ""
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
			multiple := func(k w.Key) string {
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
			t.add(s.Title, plainName(c.Key), count(c.N), multiple(at(time.Microsecond)),
				fmt.Sprintf("%s (%s, %s)", multiple(usual), workNote(usual.Setting), plainName(peer)), multiple(at(100*time.Microsecond)),
				both(load.Cores, number), both(load.TailWait, duration), multiple(c.Key))
		}
	}
	return t.String()
}
