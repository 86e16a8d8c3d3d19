// Package park puts one goroutine to sleep and wakes it. It also has the lock of
// a monitor, which backs off before it parks.
//
// A goroutine that has to wait calls Park while it holds its monitor's lock, and Park
// releases the lock. Another goroutine later picks it under that lock, takes its Waker,
// unlocks, and calls Wake.
//
// The invariant is that a goroutine is ready to be woken before it releases the lock.
// Say A has unlocked in Park but is not yet asleep, and B locks, picks A and wakes it.
// The wake-up is not lost: A joined the Cond's list before unlocking, or else its channel
// has room for the one wake-up.
package park

import (
	"sync"

	"github.com/autosynch/monitors/internal/primitive"
)

// A Parker is where one goroutine sleeps. The lock that the goroutine holds when
// it calls Park protects the Parker.
//
// It sleeps on cond, unless it has to select on done as well. A channel is never
// reused, because one that crosses from a testing/synctest bubble to another is a
// fatal error. A Cond belongs to no bubble.
type Parker struct {
	wake chan struct{}
	done <-chan struct{}
	cond primitive.Cond
}

// An Unlocker lets go of what a sleeper holds. Its Lock must do nothing: it is
// there for sync.Cond.
type Unlocker = sync.Locker

// Prepare readies p for a wait that also ends when done, which may be nil, is closed.
func (p *Parker) Prepare(u Unlocker, done <-chan struct{}) {
	p.cond.L, p.done = u, done
}

// Park unlocks and blocks. It reports whether it was woken, as opposed to done
// being closed. It reads no field of p once it has unlocked, but for those of the Cond.
func (p *Parker) Park() (woken bool) {
	if p.SleepsOnCond() {
		p.cond.Wait()
		return true
	}
	if p.wake == nil {
		p.wake = make(chan struct{}, 1)
	}
	wake, done := p.wake, p.done
	p.cond.L.Unlock()
	return primitive.Receive(wake, done)
}

// SleepsOnCond reports whether Wait can take the place of Park.
func (p *Parker) SleepsOnCond() bool { return p.done == nil && p.wake == nil }

// Wait is Park for a wait that SleepsOnCond. Unlike Park it can be inlined. That matters
// because a woken goroutine's stack has left the cache, and returning through each frame
// costs several nanoseconds.
func (p *Parker) Wait() { p.cond.Wait() }

// Cancellable reports whether the wait has a done channel.
func (p *Parker) Cancellable() bool { return p.done != nil }

// Cancelled reports whether done is closed.
func (p *Parker) Cancelled() bool { return p.done != nil && primitive.IsClosed(p.done) }

// IgnoreDone keeps done from ending the rest of the wait.
func (p *Parker) IgnoreDone() { p.done = nil }

// Reset lets go of the lock and the channels of a wait that is over.
func (p *Parker) Reset() { p.cond.L, p.wake, p.done = nil, nil, nil }

// A Waker wakes one sleeper. It may be used after unlocking. A sleeper on a Cond cannot
// return before it is woken, so the Cond is still its own. A sleeper on a channel can, if
// its context ends, but no later wait uses that channel, so a late wake-up is harmless.
//
// Nobody else may sleep on the Parker until the wake-up has been delivered. Cond.Signal
// decides whether anybody waits by comparing two counters, which it loads without a lock.
// If a second Wait and its Signal came between the two loads, the counters could look
// equal while a goroutine still sleeps, and one of the two signals would be lost.
type Waker struct {
	cond *primitive.Cond
	wake chan<- struct{}
}

// Waker returns the Waker of p's present wait.
func (p *Parker) Waker() Waker { return Waker{&p.cond, p.wake} }

// Wake wakes the sleeper. At most one wake-up may be under way.
func (w Waker) Wake() {
	if w.wake == nil {
		w.cond.Signal()
	} else {
		primitive.Send(w.wake)
	}
}
