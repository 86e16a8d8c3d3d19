package engine

import (
	"context"

	"github.com/autosynch/monitors/internal/check"
	"github.com/autosynch/monitors/internal/formula"
	"github.com/autosynch/monitors/internal/index"
)

// maxLosses is how often a woken waiter may find its predicate false again
// before the monitor is handed to it. Handing off on every wake-up would be
// fair too, but it idles the monitor until the waiter is scheduled, and under
// load that forms a convoy.
const maxLosses = 4

// wait blocks as a plain waiter until p holds or ctx ends. It returns and panics with the
// monitor locked. relay is set if anybody may have become due since the caller locked.
func (m *core) wait(ctx context.Context, p formula.Formula, relay bool) error {
	ws := m.waits
	w := ws.spare.Get()
	w.Predicate = p
	m.enroll(w, ctx.Done())
	if m.traces() {
		m.beginTrace(w)
	}
	ws.waiters.Add(&w.Waiter)
	defer func() {
		if ws.woken == w.Arrival {
			ws.woken = index.Nobody
		}
		m.relayDue = true // The relay that woke w stopped at it.
		ws.waiters.Remove(&w.Waiter)
		w.losses = 0
		if !w.awake { // Otherwise a wake-up is still on its way to the record.
			w.reset()
			ws.spare.Put(w)
		}
	}()
	// A call that the relay serves can make p true, so the relay has to follow the enrolment.
	if relay || m.wantsAlarm() {
		m.relay()
	}
	for {
		if w.Cancellable() || w.losses == maxLosses || m.checks != nil {
			if err := m.sleepAndRelock(ctx, w); err != nil {
				return err
			}
		} else {
			w.Wait()
			m.mu.Lock()
			m.held, w.awake = true, false
		}
		if w.Predicate.Holds(ws.state, &m.tally) {
			m.link = w.link
			if w.link%linksPerLook == 2 { // A waiter that is woken alone does not look.
				m.lookAhead(w)
			}
			return nil
		}
		if ws.woken == w.Arrival {
			ws.woken = index.Nobody
		}
		ws.futileWakeups++
		w.losses, w.Failure = min(w.losses+1, maxLosses), nil
		m.relay()
	}
}

// The values of waiter.claim.
//
// A leaver hands the monitor to a waiter by waking it without unlocking. But the waiter's
// context may have ended a moment before, and the waiter may be blocked in Lock already. It
// would then wait for ever for a lock that is its own. So each side first tries to change
// claim, and the one that loses does as the winner has decided.
const (
	unclaimed uint32 = iota
	handedOff        // the leaver won: the waiter owns the lock
	givingUp         // the waiter won: it will lock for itself
)

// takesOver reports whether the lock passes as it is to w, which is about to be woken. A
// successful claim is the edge that orders the leaver's writes before w's reads.
func (w *waiter) takesOver() bool {
	return w.losses == maxLosses && w.claim.CompareAndSwap(unclaimed, handedOff)
}

// sleepAndRelock is one sleep of a waiter that can be cancelled, or handed the monitor. It
// returns with the monitor locked, and with the context's error.
func (m *core) sleepAndRelock(ctx context.Context, w *waiter) error {
	woken := w.Park()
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
	m.resume()
	if woken {
		w.awake = false
	}
	if check.All && w.Failure != nil {
		panic(w.Failure.Value)
	}
	if !w.Cancellable() {
		return nil
	}
	// Cancellation wins a tie. The wake-up is not lost, because the caller relays as it leaves.
	err := ctx.Err()
	if err != nil {
		m.waits.cancellations++
	}
	return err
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
			m.checks.misuse.DidNotWait()
		}
		return false, err
	}
	if check.All {
		m.checks.misuse.Waiting(check.Exclusive, outside)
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
