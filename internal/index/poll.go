package index

import "github.com/autosynch/monitors/internal/container"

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
	for tests := c.polled.Values(); at < len(tests); {
		if tests[at] == nil {
			at++
			continue
		}
		if c.polled.Owner(at).polledSince >= before {
			break
		}
		chunk := tests[at:min(at+pollChunk, len(tests))]
		i, panicked := chunk[0].FirstTrue(c.state, chunk, c.tally)
		if at += i; i == len(chunk) {
			continue
		}
		ix := c.polled.Owner(at)
		if at++; !panicked {
			return &ix.only().queue, at
		}
		if q := c.dueIn(ix, before); q != nil { // It meets the panic again, and keeps it.
			return q, at
		}
	}
	return nil, at
}
