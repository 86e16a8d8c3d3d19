package index

import (
	"time"

	"github.com/autosynch/monitors/internal/clock"
	"github.com/autosynch/monitors/internal/formula"
)

// A table entry is evaluated only when it is stale. One that is a time goes stale by
// itself, at the next moment when any of its tags changes its value. The schedule has
// those moments, so that a search looks only at the earliest.

// An expiry is the place of a timed entry in a schedule.
type expiry struct {
	at       time.Time // by the monotonic clock
	index    *index
	position int32
}

func (e *expiry) Before(o *expiry) bool { return e.at.Before(o.at) }
func (e *expiry) HeapPosition() *int32  { return &e.position }

// reschedule sets the expiry of ix, a timed entry that has read p, counting from instant.
func (c *Set) reschedule(ix *index, p *probe, instant time.Time) {
	c.unschedule(ix)
	if p.nan || p.failure != nil {
		return
	}
	var next *bucket
	for b := range ix.active.All() {
		if b.key > p.word && (next == nil || b.key < next.key) {
			next = b
		}
	}
	if next == nil {
		return
	}
	if ix.expiry == nil {
		ix.expiry = &expiry{index: ix}
	}
	ix.expiry.at = formula.Deadline(instant, next.key)
	c.schedule.Update(ix.expiry)
}

func (c *Set) unschedule(ix *index) {
	if ix.expiry != nil {
		c.schedule.Remove(ix.expiry)
	}
}

// expire begins a search.
func (c *Set) expire() {
	if len(c.schedule) == 0 {
		return
	}
	for now := clock.Now(); len(c.schedule) > 0 && !c.schedule[0].at.After(now); {
		ix := c.schedule[0].index
		c.unschedule(ix)
		c.markStale(ix)
	}
}

// expectExpiry ends a search.
func (c *Set) expectExpiry() {
	if len(c.schedule) > 0 {
		c.tally.Expect(c.schedule[0].at)
	}
}
