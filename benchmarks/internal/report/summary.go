package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/autosynch/monitors/benchmarks/internal/load"
	w "github.com/autosynch/monitors/benchmarks/internal/workload"
)

// summary is the README's chart and list of figures. It leaves out an item that lacks one.
func (r *Results) summary() string {
	text := r.pacedImage("docs/")
	for _, item := range []string{r.atARate(), r.withWork(), r.withoutWork(), r.inOrderBesideBusy()} {
		if !strings.Contains(item, missing) {
			text += "- " + item + "\n"
		}
	}
	return text
}

func (r *Results) atARate() string {
	put := func(n int, impl string) string {
		return r.sample(pacedKey(w.PacedBuffer, n, usualRate, impl), load.CPUTime).format(duration)
	}
	few := w.PacedSizes[0]
	return fmt.Sprintf("**With many waiters, we beat `Broadcast`.** At %s puts a second among %s consumers, a put takes %s of processor time with\n"+
		"  `pbuffer`, %s with `Mutex` and %s with `Cond.Broadcast`; a waiting list written by hand takes %s.\n"+
		"  Among %d consumers, `pbuffer` takes %s and `Cond` %s.",
		count(usualRate), count(mostWaiters), put(mostWaiters, w.Package), put(mostWaiters, w.Await), put(mostWaiters, w.Broadcast),
		put(mostWaiters, w.Ordered), few, put(few, w.Package), put(few, w.Broadcast))
}

func (r *Results) withWork() string {
	var ratios sample
	for _, j := range jobs {
		if k, ok := j.key(true); ok {
			_, ratio := r.strongest(j.suite, k)
			ratios = append(ratios, ratio...)
		}
	}
	return fmt.Sprintf("**With some microseconds of work for each call, it is close.** Over %d jobs, ours takes %s the time of the\n"+
		"  fastest alternative, and %s in the median.", len(ratios), ratios.spread(times), ratios.format(times))
}

func (r *Results) withoutWork() string {
	multiple := func(p pair) string { return r.timeRatio(p.ours, p.peer).format(times) }
	return fmt.Sprintf("**For bare hand-overs, a channel or `Cond` wins,** since it need not work out whom to wake. Taking turns on a\n"+
		"  `Monitor` takes %s the time of a `Cond` for each goroutine. An uncontended `Mutex` takes %s that of `sync.Mutex`.",
		multiple(versus(w.RoundRobin, w.Crowd, w.AutoSynch, w.Explicit)), multiple(versus(w.MutexLock, 1, w.Package, w.Sync)))
}

// inOrderBesideBusy gives the job that loses most by its order.
func (r *Results) inOrderBesideBusy() string {
	var pairs []pair
	ordered := orderedJobs()
	for _, j := range ordered {
		peer, _ := r.strongest(j.suite, j.besideBusy())
		pairs = append(pairs, pair{j.besideBusy(), peer})
	}
	p, ratios := r.worst(pairs)
	if len(ratios) == 0 {
		return missing
	}
	j := ordered[slices.Index(pairs, p)]
	name, _, _ := strings.Cut(j.label, ":")
	text := fmt.Sprintf("**Strict order is slow beside busy goroutines,** because whoever is next must first get a processor. At worst, our\n"+
		"  `%s` is %s", name, against(ratios.median(), "the fastest alternative"))
	if same := r.timeRatio(p.ours, p.ours.With(j.suite.SameOrder)); len(same) > 0 {
		text += ", and " + against(same.median(), "one that keeps the same order")
	}
	return text + "."
}
