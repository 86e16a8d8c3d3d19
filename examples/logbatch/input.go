package main

import (
	"context"
	_ "embed"
	"errors"
	"io"
	"io/fs"
	"log"
	"os"
	"strings"
	"time"
)

//go:embed sample.log
var sample string

// hintDelay is how long an unnamed standard input may be silent before the user
// is told what the program waits for.
const hintDelay = time.Second

type statReader interface {
	io.Reader
	Stat() (fs.FileInfo, error)
}

// inputs chooses what to read. Like cat, it reports a bad input and goes on.
type inputs struct {
	stdin statReader
	warn  *log.Logger
	send  func(texts []string)

	names               []string // of those that gave lines or ended well
	failed, interrupted bool
}

func (in *inputs) readAll(ctx context.Context, files []string) {
	if len(files) == 0 {
		in.readDefault(ctx)
	}
	for _, name := range files {
		if name == "-" {
			in.read(ctx, "standard input", copyOf(in.stdin), in.send)
		} else {
			in.read(ctx, name, copyOfFile(name), in.send)
		}
	}
}

func (in *inputs) readDefault(ctx context.Context) {
	// Terminals and the null device are character devices.
	if info, err := in.stdin.Stat(); err != nil || info.Mode()&fs.ModeCharDevice != 0 {
		in.read(ctx, "built-in sample (name a file, or pipe in lines of your own)", copyOf(strings.NewReader(sample)), in.send)
		return
	}
	hint := time.AfterFunc(hintDelay, func() {
		in.warn.Printf("waiting for standard input; for the built-in sample, run with <%s", os.DevNull)
	})
	defer hint.Stop()
	in.read(ctx, "standard input", copyOf(in.stdin), func(texts []string) {
		hint.Stop()
		in.send(texts)
	})
}

func (in *inputs) read(ctx context.Context, name string, copyTo func(io.Writer) error, send func([]string)) {
	if in.interrupted {
		return
	}
	// Opening a FIFO or reading a terminal cannot be cancelled, so it happens
	// behind a pipe that can. After Ctrl-C that goroutine ends with the process.
	r, w := io.Pipe()
	go func() { w.CloseWithError(copyTo(w)) }()
	defer r.CloseWithError(nil)
	defer context.AfterFunc(ctx, func() { w.CloseWithError(context.Canceled) })()

	lines, err := splitLines(plainText(r), maxLineBytes, in.warningOnce(name, send))
	if lines > 0 || err == nil {
		in.names = append(in.names, name)
	}
	if pathErr := (*fs.PathError)(nil); errors.As(err, &pathErr) {
		err = pathErr.Err // The name is printed below.
	}
	if errors.Is(err, context.Canceled) {
		in.interrupted = true
		in.warn.Printf("interrupted while reading %s", name)
	} else if err != nil {
		in.failed = true
		in.warn.Printf("cannot read %s: %v", name, err)
	}
}

// warningOnce wraps send to report the first doubtful line of an input.
func (in *inputs) warningOnce(name string, send func([]string)) func([]string) {
	number, doubt := 0, ""
	return func(texts []string) {
		for i := 0; i < len(texts) && doubt == ""; i++ {
			number++
			doubt = doubtAbout(texts[i])
			if doubt != "" {
				in.warn.Printf("%s: line %d %s", name, number, doubt)
			}
		}
		send(texts)
	}
}

func copyOf(r io.Reader) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.Copy(w, r)
		return err
	}
}

func copyOfFile(name string) func(io.Writer) error {
	return func(w io.Writer) error {
		f, err := os.Open(name)
		if err != nil {
			return err
		}
		defer f.Close() //nolint:errcheck // It was only read.
		return copyOf(f)(w)
	}
}
