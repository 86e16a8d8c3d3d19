package engine

import (
	"github.com/autosynch/monitors/internal/container"
	"github.com/autosynch/monitors/internal/index"
	"github.com/autosynch/monitors/internal/park"
	"github.com/autosynch/monitors/internal/primitive"
	"github.com/autosynch/monitors/internal/snapshot"
)

// A waiter is the record of one blocked goroutine, of any kind. The monitor's lock protects
// it, except from when it is put on a wake list until its wake-up has been received. The waker
// then reads its Parker and nextToWake without the lock.
//
// Records are reused, but only once that wake-up has been received. Say a context ends just
// as a leaver puts its waiter on the list. If the waiter returned at once, and the record began
// another wait, the leaver would end that wait in error. So the owner of such a record either
// waits for the wake-up, or leaves the record to the garbage collector.
type waiter struct {
	park.Parker
	nextToWake *waiter
	trace      *snapshot.Trace

	// awake is set when a plain waiter or an observer is put on a wake list. A plain waiter clears
	// it once it has received the wake-up. For an observer it stays, and means that it was released.
	awake bool
	// suspect is set if the waiter has to be asked again when its turn comes: its condition may
	// panic, or it is a call that may have given up. The first call of a line is then found
	// by a search whatever its guard says.
	suspect bool

	// For a plain waiter.
	losses uint8            // futile wake-ups so far
	claim  primitive.Uint32 // settles a hand-off against a cancellation; needs no lock
	link   uint32           // see chain

	// For a call.
	asleep  bool   // its owner has unlocked, and needs a wake-up
	gaveUp  bool   // it is, or was, withdrawn and not served
	queue   *queue // nil once it has left, and for other kinds
	inQueue container.Node[waiter]
	value   any // the *R of its line
	err     error

	index.Waiter

	// For Notify.
	notify chan struct{} // closed in place of a wake-up
	stop   func() bool   // cancels the withdrawal
}

func ownerOf(w *index.Waiter) *waiter { return w.Owner.(*waiter) }

// A wakeList is waiters in the order in which they are to be woken.
type wakeList struct{ first, last *waiter }

func (l *wakeList) push(w *waiter) {
	if l.first == nil {
		l.first = w
	} else {
		l.last.nextToWake = w
	}
	l.last = w
}

// enroll makes w the youngest waiter, ready to sleep until it is woken or done is closed.
func (m *core) enroll(w *waiter, done <-chan struct{}) {
	if w.Owner == nil {
		w.Owner = w
	}
	m.arrivals++
	m.relayDue = true
	w.Arrival = m.arrivals
	w.Prepare((*unlocker)(m), done)
}

// traces reports whether a wait that begins now needs beginTrace.
func (m *core) traces() bool { return m.waits.timed || snapshot.WantsCallSites() }

func (w *waiter) traced() *snapshot.Trace {
	if w.trace == nil {
		w.trace = new(snapshot.Trace)
	}
	return w.trace
}

// reset drops what a finished wait of any kind has left in w. A spare record
// must keep neither its monitor nor anything of the user's alive.
func (w *waiter) reset() {
	w.Reset()
	w.awake, w.asleep, w.suspect, w.gaveUp = false, false, false, false
	w.Failure = nil
	if w.trace != nil {
		*w.trace = snapshot.Trace{}
	}
}
