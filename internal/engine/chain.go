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
// chain runs on one processor. It is worth spreading if many wait, and the next of them is due before
// this link's body has run. Where each body lets the next one go, as in a round robin, it is not.
//
// There are two ways to spread it. An early link starts an empty goroutine after it has woken the
// next. That takes the woken one's place, and pushes it into the run queue, where Broadcast would
// have put it and any idle processor takes it at once. A late link yields instead. The chain then runs
// ahead, and the links do their work from the scheduler's queue. That is faster for a long burst, but it
// puts the link behind every busy goroutine, for 10 ms each, which a short burst cannot afford.
type chain struct {
	began     index.Arrival // the latest arrival when it began
	spreading bool          // at the last look
}

const (
	// longChain is the first late link, and the fewest waiters whose chain is spread. It is
	// just high enough that a team of 32 workers never queues behind busy goroutines.
	longChain = 40
	// linksPerLook spares most links the evaluation of another's predicate.
	linksPerLook = 32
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

// lookAhead decides whether the next links are spread. w is a link whose predicate holds, and
// whose body has yet to run.
func (m *core) lookAhead(w *waiter) {
	ws := m.waits
	ws.chain.spreading = false
	if next := w.Next(); next != nil && int(w.link)+ws.waiters.Len() > longChain {
		index.Succeeds(func() { ws.chain.spreading = next.Predicate.Holds(ws.state, &m.tally) })
	}
}

// unlockAndSpread is unlock for a leaver that has relayed, and may be a link of a chain that is spread.
func (m *core) unlockAndSpread() {
	link, next := m.link, m.toWake.last
	wakesNextLink := link > 0 && next != nil && next.link > link
	m.unlock()
	switch {
	case !wakesNextLink:
	case link < longChain:
		go func() {}()
	default:
		runtime.Gosched()
	}
}
