package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"regexp"
	"strings"
	"time"
)

type options struct {
	command   string // as typed, for the record
	rounds    int
	benchtime time.Duration
	limit     time.Duration // zero is none
	list      bool
	filter    *regexp.Regexp
	render    bool
	publish   bool
}

func parseOptions(args []string, stderr io.Writer) (options, error) {
	o := options{command: strings.Join(append([]string{"go run ./cmd/report"}, args...), " ")}
	flags := flag.NewFlagSet("report", flag.ContinueOnError)
	flags.SetOutput(stderr)
	quick := flags.Bool("quick", false, "run one round of 10ms, and leave the docs alone")
	flags.IntVar(&o.rounds, "rounds", 5, "how often to run each benchmark")
	flags.DurationVar(&o.benchtime, "benchtime", 50*time.Millisecond, "the window: how long to measure each time")
	flags.DurationVar(&o.limit, "limit", 0, "leave out the later rounds if they would not end within this `time`")
	flags.BoolVar(&o.list, "list", false, "run nothing, and print the names of the cases and how long they would take")
	flags.Func("bench", "run only the cases whose whole name has a match of this `regexp`, with their peers, and leave the docs alone", func(text string) (err error) {
		o.filter, err = regexp.Compile(text)
		return err
	})
	flags.BoolVar(&o.render, "render", false, "run nothing, and rewrite the docs from "+resultsFile)
	flags.BoolVar(&o.publish, "publish", false, "rewrite "+resultsFile+" and the docs even with -quick or -bench; -bench then runs whole suites")
	if err := flags.Parse(args); err != nil {
		return o, err
	}
	given := map[string]bool{}
	flags.Visit(func(f *flag.Flag) { given[f.Name] = true })
	if *quick && !given["rounds"] {
		o.rounds = 1
	}
	if *quick && !given["benchtime"] {
		o.benchtime = 10 * time.Millisecond
	}
	switch {
	case flags.NArg() > 0:
		return o, fmt.Errorf("unexpected argument %q", flags.Arg(0))
	case o.rounds <= 0 || o.benchtime <= 0:
		return o, errors.New("-rounds and -benchtime must be positive")
	case o.limit < 0:
		return o, errors.New("-limit must not be negative")
	case o.render && len(given) > 1:
		return o, errors.New("-render takes no other flag")
	}
	if !given["publish"] {
		o.publish = o.filter == nil && !*quick
	}
	return o, nil
}
