package await

import (
	"context"
	"math"
	"runtime"

	"github.com/autosynch/monitors/internal/container"
	"github.com/autosynch/monitors/internal/park"
	"github.com/autosynch/monitors/internal/primitive"
	"github.com/autosynch/monitors/internal/snapshot"
)

// A queue holds the waiters of a Mutex or an RWMutex. It is protected by the write
// lock, or by a read lock together with RWMutex.guard, and so is the use of owner.
type queue struct {
	owner *writeLock
	base  baseLock

	lists  [3]waitList
	toWake *waiter // those whom scans have chosen in this stay, latest first
	sleeps uint64
	spare  container.Spares[waiter]

	// A waiter that has lost maxLosses times has the lock reserved when it is next
	// chosen, and until it is in, other writers step back. A hand-off would not
	// do: a write lock cannot be handed to a reader.
	reserved *waiter
	starving *waiter // the oldest such waiter that the present scan has chosen

	// recheck is set from a call of Recheck until scanAll begins. It needs no lock.
	recheck primitive.Uint32

	timed bool
	stats snapshot.Stats
}

// maxLosses is how often a woken waiter may find its condition false again before
// the lock is reserved for it.
const maxLosses = 4

// The lists of a queue.
const (
	readers = iota
	writers
	otherWriters // see listForWriter
)

func (l *writeLock) makeQueue(base baseLock) {
	q := &queue{owner: l, base: base}
	q.lists[readers].maxAwake = math.MaxInt
	q.lists[writers].maxAwake = max(writersPerScan, runtime.GOMAXPROCS(0)) // More would only wake in vain.
	q.lists[otherWriters].maxAwake = q.lists[writers].maxAwake
	l.queue = q
	l.hasQueue.Store(1)
}

func (q *queue) writerAwake() bool { return q.lists[writers].awake+q.lists[otherWriters].awake > 0 }

// backup returns a sleeper to wake for a Recheck, or nil if there is none or somebody is
// awake. A reader is preferred, since it can scan without keeping other readers out.
func (q *queue) backup() *waiter {
	if q.lists[readers].awake > 0 || q.writerAwake() {
		return nil
	}
	for i := range q.lists {
		if l := &q.lists[i]; l.Len() > 0 {
			return l.Owner(0)
		}
	}
	return nil
}

// join adds a waiter, which must then park. u unlocks what it holds.
func (q *queue) join(list *waitList, holds func() bool, done <-chan struct{}, u park.Unlocker) *waiter {
	q.stats.Waits++
	w := q.spare.Get()
	w.list, w.holds, w.arrival = list, holds, q.stats.Waits
	w.Prepare(u, done)
	list.Add(&w.seat, w, holds)
	q.beginSleep(w)
	if withSite := snapshot.WantsCallSites(); withSite || q.timed {
		w.Begin(withSite)
	}
	return w
}

func (q *queue) beginSleep(w *waiter) {
	q.owner.scanDue = true
	q.sleeps++
	w.sleepID.Store(q.sleeps)
}

// arrive is called by w when it has the lock again: it was chosen, or cancelled,
// or is the backup. It reports whether the wait is over. If not, w must park.
func (q *queue) arrive(ctx context.Context, w *waiter, woken bool) (over bool, err error) {
	if q.reserved == w {
		q.reserved, q.owner.isReserved = nil, false
		w.gate.Unlock()
	}
	chosen := w.awake
	if chosen {
		w.list.markAsleep(w)
		w.strayWakeUp = !woken
	}
	if f := w.failure; f != nil {
		w.failure = nil
		panic(f)
	}
	// Cancellation wins a tie. A wake-up is not lost: a writer scans as it unlocks.
	if w.Cancellable() {
		if err := ctx.Err(); err != nil {
			q.stats.Cancellations++
			return true, err
		}
	}
	q.stats.Evaluations++
	if w.holds() {
		return true, nil
	}
	if chosen {
		q.stats.FutileWakeups++
		w.losses = min(w.losses+1, maxLosses)
	}
	q.beginSleep(w)
	return false, nil
}

// leave ends the wait of w.
func (q *queue) leave(w *waiter) {
	q.owner.scanDue = true // Others may have been left asleep because w was awake.
	w.list.Remove(&w.seat)
	w.list.Tidy()
	w.holds = nil
	if !w.strayWakeUp {
		w.Reset()
		w.losses = 0
		if !w.IsZero() {
			w.Trace = snapshot.Trace{}
		}
		q.spare.Put(w)
	}
}

// wake wakes a list that was taken from toWake. The oldest comes last, since Go runs the
// goroutine that was woken last first.
func wake(w *waiter) {
	for w != nil {
		next := w.nextToWake
		w.nextToWake = nil
		w.Waker().Wake() // From here on, w is its owner's.
		w = next
	}
}
