package engine

import (
	"context"

	"github.com/autosynch/monitors/internal/check"
	"github.com/autosynch/monitors/internal/formula"
	"github.com/autosynch/monitors/internal/snapshot"
)

// A Monitor is an autosynch.Monitor, where its methods are documented. It is
// all that is compiled again for each state type, so it stays thin.
type Monitor[S any] struct {
	lazyCore
	state S
}

// Init sets the state and the diagnostics of a new monitor. settings may be nil.
func (m *Monitor[S]) Init(initial S, settings *Settings) {
	m.state = initial
	if c := m.core(); settings != nil {
		c.configure(settings, &m.state)
	}
}

// Do calls f inside m.
func (m *Monitor[S]) Do(f func(*S)) {
	if f == nil {
		panic("autosynch: Do of a nil function")
	}
	// This is lock and a deferred exit, which are too large to be inlined.
	c := m.core()
	if !c.checked() {
		c.mu.Lock()
		c.held = true
	} else {
		c.lockChecked()
	}
	defer func() {
		if c.exitsQuietly() {
			c.mu.Unlock()
		} else {
			c.exitSlow()
		}
	}()
	f(&m.state)
}

// When waits for p and calls f inside m.
func (m *Monitor[S]) When(ctx context.Context, p formula.Formula, f func(*S)) error {
	if f == nil {
		panic("autosynch: When of a nil function")
	}
	mustBeWaitable(ctx, p)
	// As in Do.
	c := m.core()
	if !c.checked() {
		c.mu.Lock()
		c.held = true
	} else {
		c.lockChecked()
	}
	defer func() {
		if c.exitsQuietly() {
			c.mu.Unlock()
		} else {
			c.exitSlow()
		}
	}()
	if err := ctx.Err(); err != nil {
		return err
	}
	if holds := p.Holds(&m.state, &c.tally); !holds || c.alarmIsLate() {
		if err := c.wait(ctx, p, &m.state, holds); err != nil {
			return err
		}
	}
	f(&m.state)
	return nil
}

// TryWhen calls f inside m if p holds.
func (m *Monitor[S]) TryWhen(p formula.Formula, f func(*S)) bool {
	if f == nil {
		panic("autosynch: TryWhen of a nil function")
	}
	p.MustBeMade()
	c := m.core()
	c.lock()
	defer c.exit()
	holds := p.Holds(&m.state, &c.tally)
	if holds && c.alarmIsLate() {
		c.relay()
		holds = p.Holds(&m.state, &c.tally)
	}
	if holds {
		f(&m.state)
	}
	return holds
}

// Enter enters m.
func (m *Monitor[S]) Enter() *S {
	m.core().lock()
	return &m.state
}

// EnterWhen waits for p and enters m.
func (m *Monitor[S]) EnterWhen(ctx context.Context, p formula.Formula) (s *S, err error) {
	mustBeWaitable(ctx, p)
	c := m.core()
	c.lock()
	defer func() {
		if s == nil {
			if check.All {
				c.misuseChecks().Refused()
			}
			c.exit()
		}
	}()
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if holds := p.Holds(&m.state, &c.tally); !holds || c.alarmIsLate() {
		if err := c.wait(ctx, p, &m.state, holds); err != nil {
			return nil, err
		}
	}
	return &m.state, nil
}

// Exit leaves m.
func (m *Monitor[S]) Exit() { m.core().exit() }

// WaitUntil waits for p from inside m.
func (m *Monitor[S]) WaitUntil(ctx context.Context, p formula.Formula) error {
	c := m.core()
	if wait, err := c.mustWait(ctx, p, &m.state); !wait {
		return err
	}
	return c.wait(ctx, p, &m.state, c.relayDue)
}

// Observe waits for p without entering.
func (m *Monitor[S]) Observe(ctx context.Context, p formula.Formula) error {
	return m.core().observe(ctx, p, &m.state)
}

// Notify returns a channel that is closed once p has held.
func (m *Monitor[S]) Notify(ctx context.Context, p formula.Formula) <-chan struct{} {
	return m.core().notify(ctx, p, &m.state)
}

// Stats returns m's counts.
func (m *Monitor[S]) Stats() snapshot.Stats {
	c := m.core()
	c.lock()
	defer c.exitUnchanged()
	return c.stats()
}

// Snapshot describes m's waiters.
func (m *Monitor[S]) Snapshot() snapshot.Snapshot { return m.core().snapshot(&m.state) }

// AllowHandOff exempts m from the checks that tie a stay to its goroutine.
func (m *Monitor[S]) AllowHandOff() {
	if l := m.core().misuseChecks(); l != nil {
		l.AllowHandOff()
	}
}
