package autosynch

import "time"

// A waiter is the record of one blocked call or open Notify channel. Records
// are reused, and the monitor's lock protects all but the atomic fields.
type waiter struct {
	node      node[waiter]
	arrival   arrival
	predicate formula

	// A waiter sleeps on cond unless it has to select on done as well. A
	// channel is never reused, because one that crosses from a testing/synctest
	// bubble to another is a fatal error. A Cond belongs to no bubble.
	cond cond
	wake chan struct{}
	done <-chan struct{}

	claim      atomicUint32 // settles hand-off against cancellation
	losses     uint8        // futile wake-ups so far
	registered bool

	// released is the arrival of the last observer that was released with this
	// record. An observer does not lock the monitor again, and may read this
	// after the record has gone to another.
	released atomicUint64

	links [2]link
	extra *waiterExtra
}

// waiterExtra is what most waiters do without.
type waiterExtra struct {
	links []link

	notify  bool        // wake is a Notify channel
	stop    func() bool // cancels the withdrawal of a Notify channel
	failure *failure    // the panic that an observer is to raise

	since     time.Time
	sinceSeen bool // since is when a snapshot first saw it, not when it began
	site      callSite
}

// The values of waiter.claim.
const (
	unclaimed uint32 = iota
	handedOff        // the leaver won: the waiter owns the lock
	givingUp         // the waiter won: it will lock for itself
)

func (w *waiter) extras() *waiterExtra {
	if w.extra == nil {
		w.extra = new(waiterExtra)
	}
	return w.extra
}

// reserveLinks makes room for n conjunctions.
func (w *waiter) reserveLinks(n int) {
	if n -= len(w.links); n > 0 {
		x := w.extras()
		x.links = append(x.links, make([]link, n)...)
	}
}

func (w *waiter) link(i int) *link {
	if i < len(w.links) {
		return &w.links[i]
	}
	return &w.extra.links[i-len(w.links)]
}

// reset drops everything that belongs to the finished wait.
func (w *waiter) reset() {
	w.predicate, w.wake, w.done, w.losses = formula{}, nil, nil, 0
	if x := w.extra; x != nil {
		*x = waiterExtra{links: x.links[:0]}
	}
}

// A bell wakes one waiter. It may be rung after the monitor is unlocked: a
// waiter on cond cannot leave before it rings, and a channel has one owner.
type bell struct {
	cond *cond
	wake chan<- struct{}
}

func (w *waiter) bell() bell { return bell{&w.cond, w.wake} }

func (b bell) ring() {
	if b.wake == nil {
		b.cond.Signal()
	} else {
		send(b.wake)
	}
}
