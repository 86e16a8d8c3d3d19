// Logbatch batches lines by size or deadline, as a log shipper does. It feeds
// them through a [pbuffer.Buffer] to several consumers, and checks that each
// line arrived exactly once and intact.
//
// Usage:
//
//	logbatch [flags] [file ...]
//
// It reads the files in order; "-" is standard input. With no files it reads
// standard input if that is a pipe or a file, even an empty one, and a built-in
// sample if not.
//
// A line ends in LF, CRLF or the end of its file, and may be up to 64 MiB long.
// It also ends in CR if the first 64 KiB of the input have a CR and no LF; such
// lines are held until that much, or the end, has been read. UTF-16 and UTF-32
// with a byte-order mark are decoded, and counted as UTF-8. Other bytes pass
// unchanged, with a warning at the first NUL or CR inside a line.
//
// The flags are:
//
//	-batch n      lines in a full batch (default 64)
//	-bytes n      most bytes in a batch; a longer line goes alone (default 1048576)
//	-linger d     how long a batch waits to fill (default 100ms)
//	-consumers n  number of consumers (default 4)
//	-v            print each batch
//
// The buffer holds at most four times -bytes, or one longer line, and each consumer
// one batch. Reading waits for room, so long lines do not pile up in memory.
//
// Ctrl-C stops the reading. The lines read by then are delivered and checked.
//
// The exit status is 1 if an input could not be read, the output could not be
// written or the check failed, 2 for a bad flag, and 130 after Ctrl-C.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"os/signal"
	"time"
)

const (
	exitFailure     = 1
	exitUsage       = 2
	exitInterrupted = 130

	maxBatch     = 16384
	maxBytes     = 1 << 30
	maxConsumers = 1024
)

type config struct {
	batch, consumers int
	bytes            int64
	linger           time.Duration
	verbose          bool
	files            []string
}

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	context.AfterFunc(ctx, stop) // A second Ctrl-C kills.
	os.Exit(run(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}

func run(ctx context.Context, args []string, stdin statReader, stdout, stderr io.Writer) (status int) {
	cfg, err := parseFlags(args, stderr)
	if errors.Is(err, flag.ErrHelp) {
		return 0
	}
	if err != nil {
		return exitUsage
	}
	warn := log.New(stderr, "logbatch: ", 0)

	out := &stickyWriter{w: stdout}
	p := startPipeline(cfg, out)
	in := inputs{stdin: stdin, warn: warn, send: p.send}
	in.readAll(ctx, cfg.files)
	result := p.finish()
	result.inputFailed = in.failed
	result.print(out, in.names)
	switch {
	case out.err != nil:
		warn.Print("cannot write the output: ", out.err)
		return exitFailure
	case result.verify() != nil || in.failed:
		return exitFailure
	case in.interrupted:
		return exitInterrupted
	}
	return 0
}

// parseFlags prints its own errors.
func parseFlags(args []string, stderr io.Writer) (cfg config, err error) {
	flags := flag.NewFlagSet("logbatch", flag.ContinueOnError)
	flags.SetOutput(stderr)
	flags.Usage = func() {
		fmt.Fprintln(stderr, "usage: logbatch [flags] [file ...]")
		flags.PrintDefaults()
	}
	flags.IntVar(&cfg.batch, "batch", 64, "lines in a full batch")
	flags.Int64Var(&cfg.bytes, "bytes", 1<<20, "most bytes in a batch; a longer line goes alone")
	flags.DurationVar(&cfg.linger, "linger", 100*time.Millisecond, "how long a batch waits to fill")
	flags.IntVar(&cfg.consumers, "consumers", 4, "number of consumers")
	flags.BoolVar(&cfg.verbose, "v", false, "print each batch")
	if err := flags.Parse(args); err != nil {
		return cfg, err
	}
	cfg.files = flags.Args()

	switch {
	case cfg.batch < 1 || cfg.batch > maxBatch:
		err = fmt.Errorf("-batch must be from 1 to %d", maxBatch)
	case cfg.bytes < 1 || cfg.bytes > maxBytes:
		err = fmt.Errorf("-bytes must be from 1 to %d", maxBytes)
	case cfg.consumers < 1 || cfg.consumers > maxConsumers:
		err = fmt.Errorf("-consumers must be from 1 to %d", maxConsumers)
	case cfg.linger < 0:
		err = errors.New("-linger must not be negative")
	}
	if err != nil {
		fmt.Fprintln(stderr, err)
		flags.Usage()
	}
	return cfg, err
}
