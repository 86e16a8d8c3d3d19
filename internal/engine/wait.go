package engine

import (
	"context"

	"github.com/autosynch/monitors/internal/formula"
	"github.com/autosynch/monitors/internal/primitive"
)

// A sleeper is a monitor as the Locker of a waiter's Cond. The Cond takes its
// ticket before it calls Unlock, so no ring can come too early. What follows
// the sleep is up to the waiter.
type sleeper core

func (s *sleeper) Unlock() { (*core)(s).unlock() }
func (s *sleeper) Lock()   {}

// enroll adds a waiter on p to c, ready to sleep until done is closed.
func (m *core) enroll(c *room, p formula.Formula, done <-chan struct{}) *waiter {
	q := m.waits
	q.stats.Waits++
	w := c.add(p)
	if done != nil {
		w.done, w.wake = done, make(chan struct{}, 1)
	} else if w.cond.L == nil {
		w.cond.L = (*sleeper)(m)
	}
	if withSite := recordCallSites.Load(); withSite || q.timed {
		w.trace(withSite || m.checks != nil && m.checks.misuse)
	}
	return w
}

// sleep unlocks the monitor and blocks. It reports whether w's bell rang, as
// opposed to its context ending.
func (m *core) sleep(w *waiter) bool {
	wake, done := w.wake, w.done
	if wake == nil {
		w.cond.Wait()
		return true
	}
	m.unlock()
	return primitive.Receive(wake, done)
}

// wait blocks until p holds or ctx ends. It returns and panics with the monitor
// locked. If justRefused is set, the caller has locked, found p false and done
// nothing else, so no relay is needed before it sleeps.
//
// A woken goroutine returns through cold frames, at several nanoseconds each.
// That is why WaitUntil comes straight here, and has no function of its own.
func (m *core) wait(ctx context.Context, p formula.Formula, s formula.State, justRefused bool) error {
	if !justRefused {
		if wait, err := m.mustWait(ctx, p, s); !wait {
			return err
		}
	}
	q := m.waitState(s)
	done := ctx.Done()
	w := m.enroll(&q.waiters, p, done)
	defer func() {
		q.waiters.Remove(&w.Waiter)
		q.waiters.recycle(w)
	}()
	for {
		// The commonest case is spelled out, to save two calls on each wake-up.
		if done == nil && w.losses < maxLosses && m.checks == nil {
			w.cond.Wait()
			m.lockUnchecked()
		} else {
			m.relock(w, m.sleep(w))
		}
		if q.woken == w {
			q.woken = nil
		}
		m.relayDue = true
		// Cancellation wins a tie. The wake-up is not lost: our caller relays.
		if done != nil {
			if err := ctx.Err(); err != nil {
				q.stats.Cancellations++
				return err
			}
		}
		if p.Holds(s, &m.evaluations) {
			return nil
		}
		q.stats.FutileWakeups++
		w.losses = min(w.losses+1, maxLosses)
		m.relay()
	}
}

// relock takes the monitor after a sleep, unless it was handed to w.
func (m *core) relock(w *waiter, rang bool) {
	if !rang {
		w.claim.CompareAndSwap(unclaimed, givingUp)
	}
	claim := w.claim.Load()
	if claim != handedOff {
		m.mu.Lock()
	}
	if claim != unclaimed {
		w.claim.Store(unclaimed)
	}
	m.held = true
	if m.checks != nil {
		m.checks.resumed()
	}
}

// mustWait begins WaitUntil. It reports whether p is false, and has then relayed.
func (m *core) mustWait(ctx context.Context, p formula.Formula, s formula.State) (bool, error) {
	mustBeWaitable(ctx, p)
	if !m.held {
		panic("autosynch: WaitUntil outside the monitor")
	}
	if err := ctx.Err(); err != nil || p.Holds(s, &m.evaluations) {
		return false, err
	}
	if m.checks != nil {
		m.checkInvariants()
	}
	if m.relayDue {
		m.relay()
	}
	return true, nil
}

func mustBeWaitable(ctx context.Context, p formula.Formula) {
	if ctx == nil {
		panic("autosynch: nil Context")
	}
	p.MustBeMade()
}
