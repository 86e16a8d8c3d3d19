// Report runs the benchmarks and regenerates the docs from them. Run it in the
// benchmarks directory:
//
//	go run ./cmd/report                         # everything; rewrites data/results.txt and the docs
//	go run ./cmd/report -quick                  # everything, briefly; prints the ratios to peers
//	go run ./cmd/report -bench Queue/n=2/       # the matching cases and their peers; prints their figures and ratios
//	go run ./cmd/report -bench /Pool/ -publish  # measures the matching suites again, and keeps the other results
//	go run ./cmd/report -list                   # prints the names, and how long a run would take
//	go run ./cmd/report -render                 # rewrites the docs from data/results.txt
//
// Results are in the format that benchstat reads. A run that does not publish
// them leaves them in a temporary file, and says which.
package main

import (
	"bytes"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"strings"
	"time"

	"github.com/autosynch/monitors/benchmarks/internal/report"
)

const (
	resultsFile = "data/results.txt"
	docsDir     = "../docs"
)

func main() {
	o, err := parseOptions(os.Args[1:], os.Stderr)
	if errors.Is(err, flag.ErrHelp) {
		return
	}
	if err == nil {
		ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
		err = run(ctx, o, os.Stdout, os.Stderr)
		stop()
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "report:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, o options, stdout, stderr io.Writer) error {
	if _, err := os.Stat("cmd/report"); err != nil {
		return errors.New("run this command in the benchmarks directory")
	}
	file := resultsFile
	if !o.render {
		benchmarks := selection(o)
		if len(benchmarks) == 0 {
			return fmt.Errorf("no benchmark matches %q", o.filter)
		}
		fmt.Fprintf(stderr, "%d cases in %d rounds take about %v\n", len(benchmarks), o.rounds, estimate(benchmarks, o.rounds).Round(time.Second))
		if o.list {
			for _, b := range benchmarks {
				fmt.Fprintln(stdout, strings.TrimPrefix(b.name, "Benchmark"))
			}
			return nil
		}
		data, err := measure(ctx, o, benchmarks, stderr)
		if err != nil && len(data) > 0 {
			partial, keepErr := keepAside(data)
			return errors.Join(err, keepErr, fmt.Errorf("the results so far are in %s", partial))
		}
		if err != nil {
			return err
		}
		file, err = keep(data, o)
		if err != nil {
			return err
		}
		fmt.Fprintln(stderr, "Results are in", file)
	}
	data, err := os.ReadFile(file)
	if err != nil {
		return err
	}
	results, err := report.Parse(bytes.NewReader(data), file)
	if err != nil {
		return err
	}
	if !o.publish {
		if o.filter != nil {
			fmt.Fprintln(stdout, report.Align(results.Details()))
		}
		_, err := fmt.Fprint(stdout, report.Align(results.Ratios()))
		return err
	}
	if err := results.Publish(docsDir); err != nil {
		return err
	}
	fmt.Fprintln(stderr, "Rewrote the tables and charts of", filepath.Join(docsDir, report.Pages[0]))
	return nil
}

// keep writes data to a file and returns its name.
func keep(data []byte, o options) (string, error) {
	if o.publish && o.filter != nil {
		old, err := os.ReadFile(resultsFile)
		if err != nil {
			return "", err
		}
		data = []byte(report.Merge(string(old), string(data)))
	}
	if o.publish {
		return resultsFile, os.WriteFile(resultsFile, data, 0o644)
	}
	return keepAside(data)
}

// keepAside writes data to a temporary file and returns its name.
func keepAside(data []byte) (string, error) {
	f, err := os.CreateTemp("", "benchmarks-*.txt")
	if err != nil {
		return "", err
	}
	_, err = f.Write(data)
	return f.Name(), errors.Join(err, f.Close())
}
