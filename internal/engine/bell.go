package engine

import (
	"sync/atomic"

	"github.com/autosynch/monitors/internal/container"
	"github.com/autosynch/monitors/internal/primitive"
)

// A perch is where one goroutine sleeps. It uses cond unless it has to select on
// done as well. A channel is never reused, because one that crosses from a
// testing/synctest bubble to another is a fatal error. A Cond belongs to no
// bubble.
//
// The Locker of cond unlocks what the sleeper holds, and does not lock. A Cond
// takes its ticket before it calls Unlock, so no ring can come too early.
type perch struct {
	cond primitive.Cond
	wake chan struct{}
	done <-chan struct{}
}

// prepare readies p for a wait that also ends when done, which may be nil, is closed.
func (p *perch) prepare(done <-chan struct{}) {
	if done != nil {
		p.done, p.wake = done, make(chan struct{}, 1)
	}
}

// sleep unlocks and blocks. It reports whether the bell rang, as opposed to the
// context ending. It does not look at p once it has unlocked.
func (p *perch) sleep() bool {
	wake, done := p.wake, p.done
	if wake == nil {
		p.cond.Wait()
		return true
	}
	p.cond.L.Unlock()
	return primitive.Receive(wake, done)
}

func (p *perch) hasEnded() bool { return p.done != nil && primitive.IsClosed(p.done) }

// A bell wakes one sleeper. It may be rung after unlocking: a sleeper on a Cond
// cannot leave before it rings, and a channel has one owner. If the perch has
// gone to another by then, the Cond still wakes the earlier sleeper first.
type bell struct {
	cond *primitive.Cond
	wake chan<- struct{}
}

func (p *perch) bell() bell { return bell{&p.cond, p.wake} }

func (b bell) ring() {
	if b.wake == nil {
		b.cond.Signal()
	} else {
		primitive.Send(b.wake)
	}
}

// A belfry gathers bells under a lock. Ringing can be a system call, so it is
// put off until the lock is free.
type belfry struct {
	pending peal
	spare   atomic.Pointer[[]bell] // returned without the lock
}

// A peal is the bells of one unlock.
type peal struct {
	first bell
	rest  *[]bell
}

func (b *belfry) add(next bell) {
	p := &b.pending
	if p.first.cond == nil {
		p.first = next
		return
	}
	if p.rest == nil {
		if p.rest = b.spare.Swap(nil); p.rest == nil {
			p.rest = new([]bell)
		}
	}
	*p.rest = append(*p.rest, next)
}

func (b *belfry) isEmpty() bool { return b.pending.first.cond == nil }

// take is called under the lock, and ring with its result afterwards.
func (b *belfry) take() (p peal) {
	p, b.pending = b.pending, p
	return p
}

func (b *belfry) ring(p peal) {
	if p.first.cond != nil {
		p.first.ring()
	}
	if p.rest != nil {
		b.ringRest(p.rest)
	}
}

func (b *belfry) ringRest(rest *[]bell) {
	for _, next := range *rest {
		next.ring()
	}
	if cap(*rest) <= 4*container.MaxSpares {
		clear(*rest)
		*rest = (*rest)[:0]
		b.spare.Store(rest)
	}
}
