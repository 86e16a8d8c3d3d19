package engine

import (
	"time"

	"github.com/autosynch/monitors/internal/container"
	"github.com/autosynch/monitors/internal/formula"
	"github.com/autosynch/monitors/internal/index"
	"github.com/autosynch/monitors/internal/primitive"
)

// A waiter is the record of one blocked call or open Notify channel. Records
// are reused, and the monitor's lock protects all but the atomic fields.
type waiter struct {
	index.Waiter

	// A waiter sleeps on cond unless it has to select on done as well. A
	// channel is never reused, because one that crosses from a testing/synctest
	// bubble to another is a fatal error. A Cond belongs to no bubble.
	cond primitive.Cond
	wake chan struct{}
	done <-chan struct{}

	claim  primitive.Uint32 // settles hand-off against cancellation
	losses uint8            // futile wake-ups so far

	// released is the arrival of the last observer that was released with this
	// record. An observer does not lock the monitor again, and may read this
	// after the record has gone to another.
	released primitive.Uint64

	extra *waiterExtra
}

// A room is an index of waiters, and the records that are spare for it.
type room struct {
	index.Set
	spare container.Spares[waiter]
}

func (r *room) add(p formula.Formula) *waiter {
	w := r.spare.Get()
	if w.Owner == nil {
		w.Owner = w
	}
	r.Add(&w.Waiter, p)
	return w
}

func (r *room) recycle(w *waiter) {
	w.reset()
	r.spare.Put(w)
}

func waiterOf(w *index.Waiter) *waiter { return w.Owner.(*waiter) }

// waiterExtra is what most waiters do without.
type waiterExtra struct {
	notify  bool           // wake is a Notify channel
	stop    func() bool    // cancels the withdrawal of a Notify channel
	failure *index.Failure // the panic that an observer is to raise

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

// reset drops everything that belongs to the finished wait.
func (w *waiter) reset() {
	w.wake, w.done, w.losses = nil, nil, 0
	if x := w.extra; x != nil {
		*x = waiterExtra{}
	}
}

// A bell wakes one waiter. It may be rung after the monitor is unlocked: a
// waiter on cond cannot leave before it rings, and a channel has one owner.
type bell struct {
	cond *primitive.Cond
	wake chan<- struct{}
}

func (w *waiter) bell() bell { return bell{&w.cond, w.wake} }

func (b bell) ring() {
	if b.wake == nil {
		b.cond.Signal()
	} else {
		primitive.Send(b.wake)
	}
}
