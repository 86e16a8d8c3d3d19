package main

import (
	"fmt"
	"io"
	"os"
	"time"

	"golang.org/x/term"
)

// A progress redraws one line on a terminal, and elsewhere logs each twentieth
// of the way. It draws only between benchmarks, to take no time from them.
type progress struct {
	out         io.Writer
	columns     int // zero unless out is a terminal
	begun       time.Time
	done, total int
}

func newProgress(out io.Writer, total int) *progress {
	p := &progress{out: out, begun: time.Now(), total: total}
	if f, ok := out.(*os.File); ok {
		if columns, _, err := term.GetSize(int(f.Fd())); err == nil {
			p.columns = columns
		}
	}
	return p
}

// step announces the next piece of work.
func (p *progress) step(what string) {
	left := "?"
	if p.done > 0 {
		left = (time.Since(p.begun) / time.Duration(p.done) * time.Duration(p.total-p.done)).Round(time.Second).String()
	}
	line := fmt.Sprintf("%3d%% %6s left, %s", 100*p.done/p.total, left, what)
	if p.columns > 0 {
		fmt.Fprintf(p.out, "\r%-*.*s", p.columns-1, p.columns-1, line)
	} else if p.done%max(p.total/20, 1) == 0 {
		fmt.Fprintln(p.out, line)
	}
	p.done++
}

func (p *progress) end() {
	if p.columns > 0 {
		fmt.Fprintf(p.out, "\r%*s\r", p.columns-1, "")
	}
}
