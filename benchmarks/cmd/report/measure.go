package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/autosynch/monitors/benchmarks/internal/load"
	"github.com/autosynch/monitors/benchmarks/internal/report"
	"github.com/autosynch/monitors/benchmarks/internal/workload"
)

// A benchmark is a case, by the name that package testing gives it.
type benchmark struct {
	name     string
	estimate time.Duration
}

// selection returns the benchmarks to run. A case of ours brings its peers,
// unless the filter picks among them. To be published it brings its whole suite,
// so that no ratio is taken between two runs.
func selection(o options) (all []benchmark) {
	for _, g := range workload.Groups {
		name := func(k workload.Key) string { return "Benchmark" + g.Name + "/" + k.String() }
		matches := func(k workload.Key) bool { return o.filter == nil || o.filter.MatchString(name(k)) }
		for _, s := range g.Suites {
			var brought []workload.Key
			for _, c := range s.Cases {
				if peers := s.PeersOf(c.Key); matches(c.Key) && !slices.ContainsFunc(peers, matches) {
					brought = append(brought, peers...)
				}
			}
			whole := o.publish && slices.ContainsFunc(s.Cases, func(c workload.Case) bool { return matches(c.Key) })
			for _, c := range s.Cases {
				if whole || matches(c.Key) || slices.Contains(brought, c.Key) {
					all = append(all, benchmark{name(c.Key), c.Estimate(o.benchtime)})
				}
			}
		}
	}
	return all
}

func estimate(benchmarks []benchmark, rounds int) (total time.Duration) {
	for _, b := range benchmarks {
		total += b.estimate * time.Duration(rounds)
	}
	return total
}

// measure builds the benchmarks, and runs them.
func measure(ctx context.Context, o options, benchmarks []benchmark, stderr io.Writer) (results []byte, err error) {
	begun := time.Now()
	dir, err := os.MkdirTemp("", "benchmarks")
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	binary := filepath.Join(dir, "benchmarks.exe")
	fmt.Fprintln(stderr, "Building the benchmarks")
	if out, err := exec.CommandContext(ctx, "go", "test", "-c", "-o", binary, ".").CombinedOutput(); err != nil {
		return nil, fmt.Errorf("building the benchmarks: %w\n%s", err, out)
	}
	return runRounds(o, benchmarks, begun, stderr, func(name string) (config, result []byte, err error) {
		return runOne(ctx, binary, name, o.benchtime)
	})
}

// runRounds runs the benchmarks round by round, and returns their results. Those that
// are compared run one after the other, and every other round is in reverse order, so
// that a drift in the machine's speed favours neither. The limit counts from begun.
// If a benchmark fails, the results so far are returned with the error.
func runRounds(o options, benchmarks []benchmark, begun time.Time, stderr io.Writer, run func(name string) (config, result []byte, err error)) ([]byte, error) {
	results := header(o)
	bar := newProgress(stderr, estimate(benchmarks, o.rounds))
	defer bar.end()
	var slowestRound time.Duration
	for round := range o.rounds {
		if o.limit > 0 && round > 0 && time.Since(begun)+slowestRound > o.limit {
			bar.end()
			fmt.Fprintf(stderr, "Stopped after round %d of %d: another would not end within %v\n", round, o.rounds, o.limit)
			break
		}
		roundBegun := time.Now()
		for i, b := range benchmarks {
			bar.step(b.estimate, fmt.Sprintf("round %d/%d %s", round+1, o.rounds, strings.TrimPrefix(b.name, "Benchmark")))
			config, result, err := run(b.name)
			if err != nil {
				return results, err
			}
			if round == 0 && i == 0 {
				results = append(results, config...)
			}
			results = append(results, result...)
		}
		slices.Reverse(benchmarks)
		slowestRound = max(slowestRound, time.Since(roundBegun))
	}
	return results, nil
}

func header(o options) []byte {
	return fmt.Appendf(nil, "%s: %s\n%s: %s\n%s: %s\n%s: %d\n%s: %v\n",
		report.CommandKey, o.command,
		report.DateKey, time.Now().UTC().Format(time.DateOnly),
		report.GoVersionKey, runtime.Version(),
		report.ProcsKey, runtime.GOMAXPROCS(0),
		report.BenchtimeKey, o.benchtime)
}

// runOne gives the benchmark a process of its own, so that it inherits no heap
// or stacks from another. It returns the lines before the result, and the result.
func runOne(ctx context.Context, binary, name string, benchtime time.Duration) (config, result []byte, err error) {
	ctx, cancel := context.WithTimeoutCause(ctx, time.Minute+20*benchtime, errors.New("it did not finish"))
	defer cancel()
	pattern := "^" + strings.ReplaceAll(regexp.QuoteMeta(name), "/", "$/^") + "$"
	out, err := exec.CommandContext(ctx, binary,
		"-test.run=^$", "-test.bench="+pattern, "-test.benchmem", "-test.benchtime="+benchtime.String(),
		fmt.Sprint("-pace=", load.Calibrate())).CombinedOutput()
	if ctx.Err() != nil {
		err = context.Cause(ctx)
	}
	start := bytes.Index(out, []byte(name))
	if err == nil && start < 0 {
		err = errors.New("no result")
	}
	if err != nil {
		return nil, nil, fmt.Errorf("%s: %w\n%s", name, err, out)
	}
	line, _, _ := bytes.Cut(out[start:], []byte("\n"))
	return out[:start], append(bytes.Join(bytes.Fields(line), []byte(" ")), '\n'), nil
}
