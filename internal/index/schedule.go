package index

import (
	"container/heap"
	"slices"
	"time"

	"github.com/autosynch/monitors/internal/clock"
	"github.com/autosynch/monitors/internal/container"
	"github.com/autosynch/monitors/internal/formula"
)

// A table entry is evaluated only when it is stale. One that is a time goes stale by
// itself, at the next moment when any of its tags changes its value. The schedule has
// those moments, so that a search looks only at the earliest.

// An expiry is the place of a timed entry in a schedule.
type expiry struct {
	at       time.Time // by the monotonic clock
	index    *index
	position int // one more than its index in the heap, or zero outside it
}

// A schedule is a heap, earliest first.
type schedule []*expiry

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
	heap.Push(&c.schedule, ix.expiry)
}

func (c *Set) unschedule(ix *index) {
	if e := ix.expiry; e != nil && e.position > 0 {
		heap.Remove(&c.schedule, e.position-1)
	}
}

// expire begins a search.
func (c *Set) expire() {
	if len(c.schedule) == 0 {
		return
	}
	for now := clock.Now(); len(c.schedule) > 0 && !c.schedule[0].at.After(now); {
		c.markStale(heap.Pop(&c.schedule).(*expiry).index)
	}
}

// expectExpiry ends a search.
func (c *Set) expectExpiry() {
	if len(c.schedule) > 0 {
		c.tally.Expect(c.schedule[0].at)
	}
}

func (s *schedule) Len() int           { return len(*s) }
func (s *schedule) Less(i, j int) bool { return (*s)[i].at.Before((*s)[j].at) }

func (s *schedule) Swap(i, j int) {
	h := *s
	h[i], h[j] = h[j], h[i]
	h[i].position, h[j].position = i+1, j+1
}

func (s *schedule) Push(x any) {
	e := x.(*expiry)
	*s = append(*s, e)
	e.position = len(*s)
}

func (s *schedule) Pop() any {
	last := len(*s) - 1
	e := (*s)[last]
	e.position = 0
	*s = slices.Delete(*s, last, last+1)
	if cap(*s) > container.MaxSpares && last < cap(*s)/4 {
		*s = append(schedule(nil), *s...)
	}
	return e
}
