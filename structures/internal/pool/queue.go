package pool

import (
	"context"
	"time"

	"github.com/autosynch/monitors/internal/container"
)

// A waiter is an acquisition that has to wait.
type waiter struct {
	ticket uint64          // names the record, and is never zero
	ctx    context.Context // nil once it is out of the queue
	want   int
	since  time.Duration
	node   container.Node[waiter] // in queue.waiting or refused

	failure *failure // why it was refused; nil if it wants too many

	// The rest is for a background pool.
	undialled  int // want, less the dials under way that it counts on
	inToDial   container.Node[waiter]
	hasDialled bool // a slot may still refer to this record
	try        int  // how often it has had to start over; see state.startOver
	regrouping bool // the try has not begun, for lack of room
}

// A queue is the waiters of a pool. It decides who leaves next and who gets a dial, each in
// constant time. The monitor's line only puts the waiters to sleep and wakes them.
type queue struct {
	waiting container.List[waiter] // in order of arrival
	refused container.List[waiter] // about to fail, out of turn
	largest int                    // nobody in waiting wants more

	toDial    container.List[waiter] // those in waiting whose undialled is not zero
	undialled int                    // their sum

	unused  container.Spares[waiter]
	tickets uint64
}

// first returns the waiter whose turn it is, or nil.
func (q *queue) first() *waiter {
	if q.waiting.Empty() {
		return nil
	}
	return q.waiting.Head.Owner
}

func (q *queue) join(ctx context.Context, want int, now time.Duration) *waiter {
	w := q.unused.Get()
	if w.ticket == 0 {
		q.tickets++
		w.ticket = q.tickets
	}
	w.ctx, w.want, w.since = ctx, want, now
	q.waiting.PushBack(&w.node, w)
	q.largest = max(q.largest, want)
	return w
}

// setUndialled sets the number of resources for which w has no dial. A waiter that needs
// a dial again is older than those that have had none yet, and so goes ahead of them.
func (q *queue) setUndialled(w *waiter, n int) {
	switch {
	case (n > 0) == (w.undialled > 0):
	case n == 0:
		q.toDial.Remove(&w.inToDial)
	case w.hasDialled:
		q.toDial.PushFront(&w.inToDial, w)
	default:
		q.toDial.PushBack(&w.inToDial, w)
	}
	q.undialled += n - w.undialled
	w.undialled = n
}

// refuse has w fail next, wherever it stands.
func (q *queue) refuse(w *waiter, f *failure) {
	q.dequeue(w)
	w.failure = f
	q.refused.PushBack(&w.node, w)
}

func (q *queue) dequeue(w *waiter) {
	q.waiting.Remove(&w.node)
	if w.undialled > 0 {
		q.setUndialled(w, 0)
	}
	w.ctx = nil
}

func (w *waiter) isWaiting() bool { return w.ctx != nil }

// leave forgets w, which is waiting or refused.
func (q *queue) leave(w *waiter) {
	if w.isWaiting() {
		q.dequeue(w)
	} else {
		q.refused.Remove(&w.node)
	}
	if !w.hasDialled {
		w.try, w.regrouping = 0, false
		q.unused.Put(w)
	}
}
