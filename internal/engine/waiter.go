package engine

import (
	"github.com/autosynch/monitors/internal/formula"
	"github.com/autosynch/monitors/internal/index"
	"github.com/autosynch/monitors/internal/park"
	"github.com/autosynch/monitors/internal/primitive"
	"github.com/autosynch/monitors/internal/snapshot"
)

// A waiter is the record of one plain waiter or observer. Records are reused. During
// a wait, the monitor's lock protects all but claim.
type waiter struct {
	index.Waiter
	park.Parker

	claim    primitive.Uint32 // settles hand-off against cancellation
	losses   uint8            // futile wake-ups so far
	awake    bool             // it was woken, and it has not yet locked
	released bool             // an observer's predicate has held, or panicked

	extra *waiterExtra
}

// waiterExtra is what most waiters do without.
type waiterExtra struct {
	failure *index.Failure // the panic that the waiter is to raise

	notify chan struct{} // closed in place of a wake-up
	stop   func() bool   // cancels the withdrawal of a Notify channel

	snapshot.Trace
}

// The values of waiter.claim.
const (
	unclaimed uint32 = iota
	handedOff        // the leaver won: the waiter owns the lock
	givingUp         // the waiter won: it will lock for itself
)

func waiterOf(w *index.Waiter) *waiter { return w.Owner.(*waiter) }

func (w *waiter) extras() *waiterExtra {
	if w.extra == nil {
		w.extra = new(waiterExtra)
	}
	return w.extra
}

// takesOver reports whether the lock passes as it is to w, which is being woken. A
// successful claim is the edge that orders the leaver's writes before w's reads. It
// fails if w was cancelled first, and is already queueing for the lock.
func (w *waiter) takesOver() bool {
	return w.losses == maxLosses && w.claim.CompareAndSwap(unclaimed, handedOff)
}

// enroll adds w to set as a waiter on p, ready to sleep until done is closed.
func (m *core) enroll(set *index.Set, w *waiter, p formula.Formula, done <-chan struct{}) {
	if w.Owner == nil {
		w.Owner = w
	}
	set.Add(&w.Waiter, p, m.arrive())
	w.Prepare((*sleeper)(m), done)
	if m.traces() {
		m.beginTrace(&w.extras().Trace)
	}
}

// reset drops everything that belongs to the finished wait.
func (w *waiter) reset() {
	w.Reset()
	w.losses, w.awake, w.released = 0, false, false
	if x := w.extra; x != nil && (x.failure != nil || x.notify != nil || !x.IsZero()) {
		*x = waiterExtra{}
	}
}

// A sleeper is a monitor as the Unlocker of a Parker.
type sleeper core

func (s *sleeper) Unlock() { (*core)(s).unlock() }
func (s *sleeper) Lock()   {}
