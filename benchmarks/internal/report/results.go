// Package report turns benchmark results into the tables and charts of the docs.
package report

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/perf/benchfmt"
	"golang.org/x/perf/benchmath"

	"github.com/autosynch/monitors/benchmarks/internal/load"
	"github.com/autosynch/monitors/benchmarks/internal/workload"
)

// Results are the figures of some rounds of benchmarks. The nth result of each
// case is taken to be from the nth round.
type Results struct {
	runs   []run
	values map[series][]float64
}

// A run is the results of one command.
type run struct {
	config map[string]string
	rounds int
}

type series struct{ name, unit string }

// caseName finds the name of a case between its group and GOMAXPROCS.
var caseName = regexp.MustCompile(`^\w+/(.+?)(?:-\d+)?$`)

// Parse reads results in the format of go test -bench. name is for its errors.
func Parse(in io.Reader, name string) (*Results, error) {
	r := &Results{values: map[series][]float64{}}
	reader := benchfmt.NewReader(in, name)
	for reader.Scan() {
		switch record := reader.Result().(type) {
		case *benchfmt.SyntaxError:
			return nil, record
		case *benchfmt.Result:
			r.add(record)
		}
	}
	if err := reader.Err(); err != nil {
		return nil, err
	}
	if len(r.values) == 0 {
		return nil, errors.New(name + ": no benchmark results")
	}
	return r, nil
}

func (r *Results) add(result *benchfmt.Result) {
	match := caseName.FindSubmatch(result.Name)
	if match == nil {
		return
	}
	config := map[string]string{}
	for _, c := range result.Config {
		config[c.Key] = strings.TrimSpace(string(c.Value))
	}
	if len(r.runs) == 0 || !maps.Equal(config, r.runs[len(r.runs)-1].config) {
		r.runs = append(r.runs, run{config: config})
	}
	current := &r.runs[len(r.runs)-1]
	for _, v := range result.Values {
		if v.OrigUnit != "" {
			v.Value, v.Unit = v.OrigValue, v.OrigUnit
		}
		s := series{string(match[1]), v.Unit}
		r.values[s] = append(r.values[s], v.Value)
		current.rounds = max(current.rounds, len(r.values[s]))
	}
}

// Merge returns the text of old results followed by fresh ones, without the old
// results of the cases that were measured again.
func Merge(old, fresh string) string {
	name := func(line string) string {
		first, _, _ := strings.Cut(line, " ")
		if match := caseName.FindStringSubmatch(first); match != nil {
			return match[1]
		}
		return ""
	}
	again := map[string]bool{}
	for line := range strings.Lines(fresh) {
		again[name(line)] = true
	}
	kept := slices.DeleteFunc(slices.Collect(strings.Lines(old)), func(line string) bool {
		return name(line) != "" && again[name(line)]
	})
	return strings.Join(kept, "") + fresh
}

// A sample has one figure for each round. It is empty if nothing was measured.
type sample []float64

func (r *Results) sample(k workload.Key, unit string) sample {
	return r.values[series{k.String(), unit}]
}

// roundRatios divides the time of one case by that of another, round by round.
func (r *Results) roundRatios(k, by workload.Key) (ratios sample) {
	dividends, divisors := r.sample(k, timeUnit(k)), r.sample(by, timeUnit(k))
	for i := range min(len(dividends), len(divisors)) {
		ratios = append(ratios, dividends[i]/divisors[i])
	}
	return ratios
}

// ratio divides the median of one case by that of another, so that it agrees with the
// figures that the pages print. It has one figure, or none unless both were measured.
func (r *Results) ratio(k, by workload.Key, unit string) sample {
	dividend, divisor := r.sample(k, unit), r.sample(by, unit)
	if len(dividend) == 0 || len(divisor) == 0 {
		return nil
	}
	return sample{dividend.median() / divisor.median()}
}

// timeRatio is above one if k is slower than peer.
func (r *Results) timeRatio(k, peer workload.Key) sample { return r.ratio(k, peer, timeUnit(k)) }

// timeUnit returns the time by which k is compared: wall time, unless a rate fixes that.
func timeUnit(k workload.Key) string {
	if slices.ContainsFunc(workload.Paced.Suites, func(s *workload.Suite) bool { return s.Name == k.Suite }) {
		return load.CPUTime
	}
	return load.Time
}

func (s sample) median() float64 {
	values := benchmath.NewSample(slices.Clone(s), &benchmath.DefaultThresholds)
	return benchmath.AssumeNothing.Summary(values, 0.95).Center
}

// format returns the median as text.
func (s sample) format(as func(float64) string) string {
	if len(s) == 0 {
		return missing
	}
	return as(s.median())
}

// spread returns the least and the greatest figure as text.
func (s sample) spread(as func(float64) string) string {
	if len(s) == 0 {
		return missing
	}
	return fmt.Sprintf("%s to %s", as(slices.Min(s)), as(slices.Max(s)))
}
