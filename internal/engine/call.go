package engine

import (
	"context"

	"github.com/autosynch/monitors/internal/container"
	"github.com/autosynch/monitors/internal/index"
)

// A queue is a Line with its types erased: the calls, in order, and the functions of their operation.
//
// If there is a guard, only the first call can be due, and the queue is in core.queues
// while it has one. Otherwise each call has a predicate, and is in waits.waiters.
type queue struct {
	calls  container.List[waiter]
	length int
	next   *queue // in core.queues

	guard     func(*waiter) bool
	body      func(*waiter) error
	cancel    func(*waiter)
	committed func(*waiter) bool
	describe  func(w, ahead *waiter) string // returns "" if the predicate is to describe w
}

// first returns the first call, which must exist.
func (l *queue) first() *waiter { return l.calls.Head.Owner }

// await puts the call w at the back of l, and blocks until it has been settled. Unless l has a
// guard, w must have its Predicate. It returns the call's error or raises its panic. It is called inside
// the monitor, and ends outside. relay is set if anybody, w included, may be due.
//
// The lock decides the race between a leaver and the end of the context. If the leaver is
// first, it settles the call, and the owner has only to wait for the wake-up. If the owner is
// first, it withdraws the call, unless that is committed, and no leaver ever sees it.
func (m *core) await(ctx context.Context, l *queue, w *waiter, relay bool) (err error) {
	inside := true
	defer func() {
		if inside { // Some call's function has ended this goroutine with runtime.Goexit.
			m.abandon(w)
		}
	}()
	m.enroll(w, ctx.Done())
	if m.traces() {
		m.beginTrace(w)
	}
	m.held = true
	if m.checks != nil {
		m.joinChecked(l, w)
	} else {
		m.join(l, w)
		if relay || m.wantsAlarm() {
			m.relay()
		}
	}
	// After its context has ended, the owner sleeps a second time if the call is committed, or
	// if a leaver has settled it and the wake-up is still on its way.
	for w.queue != nil || w.asleep {
		w.asleep, inside = true, false
		if w.SleepsOnCond() {
			w.Wait()
			break
		}
		if w.Park() {
			break
		}
		m.reenter()
		inside = true
		if w.queue != nil && w.givesUp() {
			m.withdraw(w)
			m.relay()
		}
		w.IgnoreDone()
	}
	if inside {
		inside = false
		m.unlock()
	}
	switch {
	case w.Failure != nil:
		panic(w.Failure.Value)
	case w.gaveUp:
		err = ctx.Err()
	case w.err != nil:
		err, w.err = w.err, nil
	}
	w.reset()
	return err
}

func (m *core) join(l *queue, w *waiter) {
	w.queue = l
	l.calls.PushBack(&w.inQueue, w)
	l.length++
	switch {
	case l.guard == nil:
		m.waits.waiters.Add(&w.Waiter)
	case l.length == 1:
		l.next, m.queues = m.queues, l
	}
}

// joinChecked is join and relay for a monitor with invariants. If w breaks one, it is withdrawn.
//
// An invariant may count on w being in line, as "those who have arrived are as many as Len" does. Or it
// may count on the relay that w sets off, as "senders and receivers never both wait" does. So the
// relay goes ahead if the invariants hold before or after w has joined, and they must hold after it.
func (m *core) joinChecked(l *queue, w *waiter) {
	check := func() {
		if index.Catch(&w.Failure, m.checkInvariants); w.Failure != nil {
			m.withdraw(w)
		}
	}
	heldBefore := index.Succeeds(m.checkInvariants)
	m.join(l, w)
	if !heldBefore {
		check()
	}
	m.relay()
	if w.queue != nil {
		check()
	}
	if w.gaveUp {
		m.relay()
	}
}

// givesUp reports whether the call w is to be withdrawn: it has failed, or its context has
// ended and it is not committed.
//
// The answer is not kept, because it can change. Say All leaves out a sender whose context has
// ended, and the caller of All then takes the sender's item all the same, through Front. The
// sender is now committed, and has to succeed. So it is asked again when its turn comes.
func (w *waiter) givesUp() bool {
	return w.Failure != nil || w.Cancellable() && w.isCancelledInTime()
}

func (w *waiter) isCancelledInTime() bool {
	if !w.Cancelled() {
		return false
	}
	committed := false
	index.Catch(&w.Failure, func() { committed = w.queue.committed(w) })
	return !committed
}

// confirm reports whether the call w, which a search has found, is to be settled: it gives
// up, or it is due beyond doubt.
func (m *core) confirm(w *waiter) (due bool) {
	switch l := w.queue; {
	case w.givesUp():
		w.gaveUp = true
		return true
	case !w.suspect:
		return true
	case l.guard != nil:
		index.Catch(&w.Failure, func() { due = m.counted(l.guard(w)) })
	default:
		due, w.Failure = m.waits.waiters.Evaluate(&w.Waiter)
	}
	w.suspect, w.gaveUp = false, w.Failure != nil
	return due || w.gaveUp
}

// settle ends the call w. It takes w out of its queue, has its owner woken, and runs its
// body or, if it gave up, its Cancel. The caller must catch a panic of those.
func (m *core) settle(w *waiter) {
	l := w.queue
	w.queue = nil
	l.calls.Remove(&w.inQueue)
	l.length--
	switch {
	case l.guard == nil:
		m.waits.waiters.Remove(&w.Waiter)
	case l.length == 0:
		m.unlist(l)
	}
	if w.asleep {
		m.toWake.push(w)
	}
	switch {
	case w.gaveUp && w.Failure == nil:
		m.waits.cancellations++
	case w.asleep:
		m.wakeups++
	default:
		m.waits.spared++
	}
	m.held = false // A body can neither wait nor leave.
	if w.gaveUp {
		l.cancel(w)
	} else if err := l.body(w); err != nil {
		w.err = err
	}
	if m.checks != nil {
		m.checkInvariants()
	}
	m.held = true
}

func (m *core) unlist(l *queue) {
	link := &m.queues
	for *link != l {
		link = &(*link).next
	}
	*link, l.next = l.next, nil
}

// withdraw settles the caller's own call, as one that gives up.
func (m *core) withdraw(w *waiter) {
	w.gaveUp, w.asleep = true, false
	index.Catch(&w.Failure, func() { m.settle(w) })
	m.held = true
}

// abandon leaves the monitor for the owner of w, who will never return.
func (m *core) abandon(w *waiter) {
	defer m.leave()
	m.held = true
	if w.queue != nil {
		m.withdraw(w)
	}
}

// anybodyIsDue reports whether a relay would now find a call or a plain waiter to go ahead, or
// meet a panic. It serves nobody.
func (m *core) anybodyIsDue() (due bool) {
	ws := m.waits
	returned := index.Succeeds(func() {
		w, _ := m.oldestDueInLine(ws.woken)
		due = w != nil
		if !due && ws.waiters.NeedsSearch(ws.woken) {
			w, _ := ws.waiters.OldestDue(ws.woken)
			due = w != nil
		}
	})
	return due || !returned
}
