package index

import (
	"github.com/autosynch/monitors/internal/container"
	"github.com/autosynch/monitors/internal/formula"
)

// A Func has no tag, so every search calls it. Where many goroutines wait on a
// Func each, those calls are all that a search costs. Past the first few, the
// index of a Func is therefore polled: its function lies in an array, which one
// typed loop runs through. An index stays there while it has one tag, "is true",
// and no clause. Polled indexes are in order of polledSince.

// pollChunk is how many are called between looks at whether the rest are too young.
const pollChunk = 128

func (c *Set) stopPolling(ix *index) {
	if ix.seat.Taken() {
		c.unseat(ix)
		c.list(ix)
	}
}

func (c *Set) unseat(ix *index) {
	c.polled.Remove(&ix.seat)
	c.polledGaps = true
}

func (c *Set) tidyPolled() {
	c.polled.Tidy()
	c.polledGaps = false
}

// nextPolled returns the queue of the first polled index from position at on
// that is due, and the position after it. It may pass over those whose waiters
// all arrived at before or later.
func (c *Set) nextPolled(at int, before Arrival) (q *container.List[Waiter], next int) {
	carefulUntil := 0 // the end of a chunk in which one of them panics
	for tests := c.polled.Values(); at < len(tests); {
		ix := c.polled.Owner(at)
		switch {
		case ix == nil:
			at++
			continue
		case ix.polledSince >= before:
			return nil, at
		case at < carefulUntil:
			at++
			if q := c.dueIn(ix, before); q != nil {
				return q, at
			}
			continue
		}
		chunk := tests[at:]
		if before != Nobody {
			chunk = chunk[:min(pollChunk, len(chunk))]
		}
		i, ok := c.poll(chunk)
		if !ok {
			carefulUntil = at + len(chunk)
			continue
		}
		at += i
		if i < len(chunk) {
			return &c.polled.Owner(at).only().queue, at + 1
		}
	}
	return nil, at
}

// poll returns the index of the first true test. After a panic it reports false,
// and does not know whose that was: keeping track would slow the loop.
func (c *Set) poll(tests []formula.Test) (at int, ok bool) {
	defer func() {
		if !ok {
			_ = recover()
		}
	}()
	at, gaps := tests[0].FirstTrue(c.state, tests)
	c.tally.Evaluations += uint64(min(at+1, len(tests)) - gaps)
	return at, true
}
