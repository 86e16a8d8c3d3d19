package engine

import (
	"runtime"

	"github.com/autosynch/monitors/internal/index"
)

// A chain is a run of plain waiters that were all waiting when it began, each woken by
// the one before as that left. They are its links.
//
// Go runs a woken goroutine on its waker's processor once the waker blocks, and an idle
// processor takes it only after a sleep. So if each link does some work after leaving, the whole
// chain runs on one processor. To spread it, a link yields after it has woken the next. The chain
// then runs ahead, and the links do their work from the scheduler's queue, on every processor.
//
// A yield also puts the link behind every busy goroutine, for 10 ms each. So it is kept for a
// long burst, where Broadcast would have queued as many: the chain must have many links already,
// and the next waiter must be due before this link's body has run. Where each body lets the next
// one go, as in a round robin, there is nothing to spread.
type chain struct {
	began     index.Arrival // the latest arrival when it began
	spreading bool          // at the last look, the next waiter was due
}

const (
	// longChain is the first link that may yield. A lower one spreads more of a burst on an idle
	// machine. This one is just high enough that a team of 32 workers never waits behind busy goroutines.
	longChain = 40
	// linksPerLook spares most links the evaluation of another's predicate. It divides longChain.
	linksPerLook = 8
)

// nextLink returns the place of w, which is being woken, in the chain of the waiter
// that is inside, or in a new one.
func (m *core) nextLink(w *waiter) uint32 {
	if c := &m.waits.chain; m.link == 0 || w.Arrival > c.began {
		c.began = m.arrivals
		return 1
	}
	return m.link + 1
}

// lookAhead is called by w, a late link whose predicate holds, before its body.
func (m *core) lookAhead(w *waiter) {
	if w.link%linksPerLook != 0 {
		return
	}
	ws := m.waits
	ws.chain.spreading = false
	if next := w.Next(); next != nil {
		index.Succeeds(func() { ws.chain.spreading = next.Predicate.Holds(ws.state, &m.tally) })
	}
}

// unlockAndYield is unlock for a late link that has relayed.
func (m *core) unlockAndYield() {
	next := m.toWake.last
	yield := m.waits.chain.spreading && next != nil && next.link > m.link
	m.unlock()
	if yield {
		runtime.Gosched()
	}
}
