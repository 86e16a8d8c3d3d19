package engine

import "github.com/autosynch/monitors/internal/index"

// A chain is a run of plain waiters, each woken by the one before as it left.
//
// Go runs a woken goroutine on its waker's processor once the waker blocks, and
// an idle processor takes it only after a sleep. So if each link does some work
// after leaving, a chain runs on one processor. When waiters are due in numbers,
// each link therefore yields after it has woken the next. The chain runs ahead,
// and the links do their work from the scheduler's queue, on every processor.
//
// A link yields only if the waiter that it wakes was due before its body ran, which
// is where Broadcast would have queued both. Where each body lets the next one go,
// as in a round robin, yielding would only add a trip through the scheduler.
type chain struct {
	successor *index.Waiter // of the last link, until that leaves
	links     uint32
	inside    bool // the last link has not yet left
	spreading bool // at the last look, a successor was due
}

// linksPerLook spares most links the evaluation of their successor's predicate.
const linksPerLook = 4

// extend is called by a woken waiter whose predicate holds, before its body.
func (c *chain) extend(set *index.Set, w *waiter) {
	c.inside = true
	c.links++
	if c.links%linksPerLook == 2 {
		c.spreading = false
		if w.Next() != nil {
			c.spreading, _ = set.Evaluate(w.Next())
		}
	}
	if c.spreading {
		c.successor = w.Next()
	}
}

// shouldYield is for a leaver that is about to wake w, which may be nil.
func (c *chain) shouldYield(w *waiter) bool { return w != nil && c.successor == &w.Waiter }

// passOn is called as the monitor is unlocked, with whether a plain waiter is
// being woken. Unless the last link wakes it, it begins a new chain.
func (c *chain) passOn(waking bool) {
	if waking && !c.inside {
		c.links, c.spreading = 0, false
	}
	if c.inside {
		c.inside, c.successor = false, nil
	}
}
