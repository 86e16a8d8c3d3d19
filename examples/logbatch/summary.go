package main

import (
	"errors"
	"fmt"
	"hash/maphash"
	"io"
	"math/bits"
	"strings"
	"time"

	"github.com/autosynch/monitors/autosynch"
)

var seed = maphash.MakeSeed()

// A tally sums up a set of lines, in whatever order they are added.
type tally struct {
	lines, bytes uint64
	digest       uint64 // of each number together with its text
}

func (t *tally) add(l line) {
	t.lines++
	t.bytes += uint64(len(l.text))
	t.digest += maphash.Comparable(seed, l)
}

// A ledger is the consumers' record, kept apart from the producer's tally.
type ledger struct {
	tally
	seen                 []uint64 // a bit for each line number
	batches, fullBatches uint64
}

func (l *ledger) record(batch []line, full bool) {
	l.batches++
	if full {
		l.fullBatches++
	}
	for _, arrived := range batch {
		l.add(arrived)
		word := arrived.number / 64
		for uint64(len(l.seen)) <= word {
			l.seen = append(l.seen, 0)
		}
		l.seen[word] |= 1 << (arrived.number % 64)
	}
}

func (l *ledger) distinct() (n uint64) {
	for _, word := range l.seen {
		n += uint64(bits.OnesCount64(word))
	}
	return n
}

type summary struct {
	sent        tally
	received    ledger
	buffer      autosynch.Stats
	elapsed     time.Duration
	allocations uint64 // by the whole program
	inputFailed bool
}

// verify returns nil if every line sent was received once, with the same text.
func (s *summary) verify() error {
	distinct := s.received.distinct()
	if distinct < s.sent.lines || distinct < s.received.lines {
		return fmt.Errorf("%d missing, %d repeated", max(s.sent.lines, distinct)-distinct, s.received.lines-distinct)
	}
	if s.received.tally != s.sent {
		return errors.New("the lines received differ from those sent")
	}
	return nil
}

func (s *summary) print(w io.Writer, inputs []string) {
	if len(inputs) == 0 {
		inputs = []string{"none"}
	}
	fmt.Fprintf(w, "input      %s\n", strings.Join(inputs, ", "))
	fmt.Fprintf(w, "sent       lines: %d, bytes: %d\n", s.sent.lines, s.sent.bytes)
	fmt.Fprintf(w, "received   lines: %d, bytes: %d\n", s.received.lines, s.received.bytes)
	fmt.Fprintf(w, "batches    full: %d, cut short: %d\n", s.received.fullBatches, s.received.batches-s.received.fullBatches)
	fmt.Fprintf(w, "buffer     waits: %d, wake-ups: %d, futile: %d, evaluations: %d\n",
		s.buffer.Waits, s.buffer.Wakeups, s.buffer.FutileWakeups, s.buffer.Evaluations)
	fmt.Fprintf(w, "cost       time: %v, allocations: %d\n", s.elapsed.Round(time.Microsecond), s.allocations)

	verdict, reason := "ok", "every line read arrived exactly once, intact"
	if err := s.verify(); err != nil {
		verdict, reason = "FAILED", err.Error()
	}
	if s.inputFailed {
		verdict, reason = "FAILED", "not all of the input could be read; "+reason
	}
	fmt.Fprintf(w, "%-10s %s\n", verdict, reason)
}
