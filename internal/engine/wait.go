package engine

import (
	"context"

	"github.com/autosynch/monitors/internal/check"
	"github.com/autosynch/monitors/internal/formula"
)

// wait blocks until p holds or ctx ends. It returns and panics with the monitor
// locked. relay is set if anybody may have become due since the caller locked.
func (m *core) wait(ctx context.Context, p formula.Formula, s formula.State, relay bool) error {
	q := m.waitState(s)
	done := ctx.Done()
	w := q.spare.Get()
	m.enroll(&q.waiters, w, p, done)
	defer func() {
		if q.woken == w {
			q.woken = nil
		}
		m.relayDue = true
		q.waiters.Remove(&w.Waiter)
		w.reset()
		q.spare.Put(w)
	}()
	// A served action can make p true, so the relay has to follow the enrolment.
	if relay || m.wantsAlarm() {
		m.relay()
	}
	for {
		if done == nil && w.losses < maxLosses && !m.checked() {
			w.Wait()
			m.mu.Lock()
			m.held = true
		} else {
			m.relock(w, w.Park())
		}
		if check.All && w.extra.failure != nil {
			panic(w.extra.failure.Value)
		}
		// Cancellation wins a tie. The wake-up is not lost: our caller relays.
		if done != nil {
			if err := ctx.Err(); err != nil {
				q.cancellations++
				return err
			}
		}
		if p.Holds(s, &m.tally) {
			q.chain.extend(&q.waiters, w)
			return nil
		}
		w.awake = false
		if q.woken == w {
			q.woken = nil
		}
		q.futileWakeups++
		w.losses = min(w.losses+1, maxLosses)
		m.relay()
	}
}

// relock takes the monitor after a sleep, unless it was handed to w.
func (m *core) relock(w *waiter, woken bool) {
	if !woken {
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
	m.resumed()
}

// mustWait begins WaitUntil, and reports whether p is false.
func (m *core) mustWait(ctx context.Context, p formula.Formula, s formula.State) (bool, error) {
	const outside = "autosynch: WaitUntil outside the monitor"
	mustBeWaitable(ctx, p)
	if !m.held {
		panic(outside)
	}
	if err := ctx.Err(); err != nil || p.Holds(s, &m.tally) {
		if check.All {
			m.misuseChecks().DidNotWait()
		}
		return false, err
	}
	if check.All {
		m.misuseChecks().Waiting(check.Exclusive, outside)
	}
	if m.checks != nil {
		m.checkInvariants()
	}
	return true, nil
}

func mustBeWaitable(ctx context.Context, p formula.Formula) {
	mustBeContext(ctx)
	p.MustBeMade()
}

func mustBeContext(ctx context.Context) {
	if ctx == nil {
		panic("autosynch: nil Context")
	}
}
