package await

import (
	"context"
	"runtime"

	"github.com/autosynch/monitors/internal/container"
	"github.com/autosynch/monitors/internal/park"
	"github.com/autosynch/monitors/internal/primitive"
	"github.com/autosynch/monitors/internal/snapshot"
)

// A queue holds the waiters of a Mutex or an RWMutex. It is protected by the write
// lock, or by a read lock together with RWMutex.guard, and so is the use of owner.
//
// Whenever no writer holds the lock, no sleeping reader's condition holds, and if
// a sleeping writer's does then a writer is awake, who will scan in turn.
type queue struct {
	owner *writeLock
	base  baseLock

	readers  waitList
	writers  [2]waitList // see listForWriter
	maxAwake int         // in a list of writers; more than there are processors only wake in vain
	sleeps   uint64
	wakeList park.WakeList
	spare    container.Spares[waiter]

	// A waiter that has lost maxLosses times has the lock reserved when it is next
	// chosen, and until it is in, other writers step back. A hand-off would not
	// do: a write lock cannot be handed to a reader.
	reserved *waiter
	starving *waiter // the oldest such waiter that the present scan has chosen

	// recheck is set from a call of Recheck until a scan begins. It needs no lock.
	recheck primitive.Uint32

	timed bool
	stats snapshot.Stats
}

// maxLosses is how often a woken waiter may find its condition false again before
// the lock is reserved for it.
const maxLosses = 4

func newQueue(owner *writeLock, base baseLock) *queue {
	return &queue{owner: owner, base: base, maxAwake: max(writersPerScan, runtime.GOMAXPROCS(0))}
}

// lists returns the readers first.
func (q *queue) lists() [3]*waitList { return [...]*waitList{&q.readers, &q.writers[0], &q.writers[1]} }

func (q *queue) writerAwake() bool { return q.writers[0].awake+q.writers[1].awake > 0 }

// publish sets the flags that the fast paths read.
func (q *queue) publish() {
	q.owner.isReserved = q.reserved != nil
	q.owner.scanDue = q.readers.asleep() > 0 || q.mayWake(&q.writers[0]) || q.mayWake(&q.writers[1])
}

// backup returns a sleeper to wake for a Recheck, unless somebody is awake. A
// reader is preferred, since it can scan without keeping other readers out.
func (q *queue) backup() sleeper {
	if q.readers.awake > 0 || q.writerAwake() {
		return sleeper{}
	}
	for _, l := range q.lists() {
		if l.Len() > 0 {
			return l.Owner(0).sleeper()
		}
	}
	return sleeper{}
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
	q.sleeps++
	w.sleepID.Store(q.sleeps)
}

// arrive is called by w when it has the lock again: it was chosen, or cancelled,
// or is the backup. It reports whether the wait is over. If not, w must park.
func (q *queue) arrive(ctx context.Context, w *waiter) (over bool, err error) {
	if q.reserved == w {
		q.reserved = nil
		w.gate.Unlock()
	}
	chosen := w.awake
	if chosen {
		w.list.markAsleep(w)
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
	w.list.Remove(&w.seat)
	w.list.Tidy()
	w.Reset()
	w.holds, w.losses, w.Trace = nil, 0, snapshot.Trace{}
	q.spare.Put(w)
	q.publish()
}
