package report

import (
	"fmt"
	"slices"

	"github.com/autosynch/monitors/benchmarks/internal/load"
	w "github.com/autosynch/monitors/benchmarks/internal/workload"
)

// The paced setting that the chart, the summary and the comparison with the paper show.
var (
	usualRate   = w.Rates[0]
	mostWaiters = slices.Max(w.PacedSizes)
)

func pacedKey(s *w.Suite, n, rate int, impl string) w.Key {
	return w.Key{Suite: s.Name, Setting: w.Setting{N: n, Rate: rate}, Impl: impl}
}

// paced has a row for each suite, size and rate, and a column for each mechanism.
func (r *Results) paced() string {
	impls := w.PacedBuffer.Impls
	t := table{row(impls, func(impl string) string { return plainName(w.PacedBuffer.Key(0, impl)) }, "Operation", "Waiters", "A second")}
	for _, op := range []struct {
		name  string
		suite *w.Suite
	}{{"Put", w.PacedBuffer}, {"Frame", w.PacedStreams}} {
		for _, at := range op.suite.Loaded {
			t.add(row(impls, func(impl string) string {
				return r.pacedCell(pacedKey(op.suite, at.N, at.Rate, impl))
			}, op.name, count(at.N), rateNote(at))...)
		}
	}
	return r.pacedImage("") + t.String()
}

func (r *Results) pacedCell(k w.Key) string {
	if len(r.sample(k, load.CPUTime)) == 0 {
		return missing
	}
	of := func(unit string) string { return r.sample(k, unit).format(microseconds) }
	cell := fmt.Sprintf("**%s** (%s, %s)", of(load.CPUTime), of(load.MedianWait), of(load.TailWait))
	if r.fellBehind(k) {
		cell += " ‡"
	}
	return cell
}

// fellBehind reports whether a case made noticeably fewer calls than its rate asks for.
func (r *Results) fellBehind(k w.Key) bool {
	return k.Rate > 0 && r.sample(k, load.Time).median() > noticeable*1e9/float64(k.Rate)
}

func rateNote(s w.Setting) string {
	if s.Rate == 0 {
		return "flat out"
	}
	return count(s.Rate)
}

func (r *Results) pacedDetails(s *w.Suite) table {
	t := table{{"n", "Rate", "Mechanism", "Processor ns/op", "Range", "Rate reached", "Median wait", "p99 wait", "Allocations"}}
	for _, c := range s.Cases {
		of := func(unit string) sample { return r.sample(c.Key, unit) }
		if len(of(load.CPUTime)) == 0 {
			continue
		}
		t.add(count(c.N), rateNote(c.Setting), c.Impl, of(load.CPUTime).format(number), of(load.CPUTime).spread(number),
			of(load.Time).format(func(ns float64) string { return number(1e9 / ns) }),
			of(load.MedianWait).format(duration), of(load.TailWait).format(duration), of(load.Allocations).format(number))
	}
	return t
}

const pacedChart = "charts/paced.svg"

func (r *Results) hasPacedChart() bool {
	return !slices.ContainsFunc(w.Paced.Suites, func(s *w.Suite) bool {
		return len(r.sample(pacedKey(s, mostWaiters, usualRate, w.Broadcast), load.CPUTime)) == 0
	})
}

// pacedImage returns a paragraph that shows the chart, or nothing if its figures are
// not among the results. docs leads from the page to the docs directory.
func (r *Results) pacedImage(docs string) string {
	if !r.hasPacedChart() {
		return ""
	}
	return fmt.Sprintf("![Processor time for an operation against the number of waiters, at %s operations a second](%s%s)\n\n",
		count(usualRate), docs, pacedChart)
}

func pacedGrid() grid {
	at := func(s *w.Suite, title, waiters string) panel {
		return panel{suite: s, title: fmt.Sprintf(title, count(usualRate)), unit: load.CPUTime, xLabel: waiters, rate: usualRate}
	}
	return grid{[]panel{
		at(w.PacedBuffer, "A put of 1 to 128 items, %s times a second", "consumers waiting"),
		at(w.PacedStreams, "An HTTP/2 frame, %s times a second", "streams waiting"),
	}, 2, 340, 220}
}
