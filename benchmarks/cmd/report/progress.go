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
	done, total time.Duration // as estimated
	logged      int           // twentieths
}

func newProgress(out io.Writer, total time.Duration) *progress {
	p := &progress{out: out, begun: time.Now(), total: total}
	if f, ok := out.(*os.File); ok {
		if columns, _, err := term.GetSize(int(f.Fd())); err == nil {
			p.columns = columns
		}
	}
	return p
}

// step announces the next piece of work, which is estimated to take size.
func (p *progress) step(size time.Duration, what string) {
	left := p.total
	if p.done > 0 {
		left = time.Duration(float64(time.Since(p.begun)) / float64(p.done) * float64(p.total-p.done))
	}
	line := fmt.Sprintf("%3d%% %6s left, %s", int(100*p.done/p.total), left.Round(time.Second), what)
	if p.columns > 0 {
		fmt.Fprintf(p.out, "\r%-*.*s", p.columns-1, p.columns-1, line)
	} else if twentieths := int(20 * p.done / p.total); twentieths >= p.logged {
		p.logged = twentieths + 1
		fmt.Fprintln(p.out, line)
	}
	p.done += size
}

func (p *progress) end() {
	if p.columns > 0 {
		fmt.Fprintf(p.out, "\r%*s\r", p.columns-1, "")
	}
}
