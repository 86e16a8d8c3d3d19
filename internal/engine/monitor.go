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
	core  core
	state S
}

// Init sets the state and the diagnostics of a new monitor. settings may be nil.
func (m *Monitor[S]) Init(initial S, settings *Settings) {
	m.state = initial
	if settings != nil {
		m.core.configure(settings, &m.state)
	}
}

// Do calls f inside m.
func (m *Monitor[S]) Do(f func(*S)) {
	if f == nil {
		panic("autosynch: Do of a nil function")
	}
	// This is lock and a deferred exit, which are too large to be inlined.
	c := &m.core
	if !c.checked() {
		c.lockUnchecked()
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
	c := &m.core
	if !c.checked() {
		c.lockUnchecked()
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
	if !p.Holds(&m.state, &m.core.tally) {
		if err := m.core.wait(ctx, p, &m.state, true); err != nil {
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
	m.core.lock()
	defer m.core.exit()
	if !p.Holds(&m.state, &m.core.tally) {
		return false
	}
	f(&m.state)
	return true
}

// Enter enters m.
func (m *Monitor[S]) Enter() *S {
	m.core.lock()
	return &m.state
}

// EnterWhen waits for p and enters m.
func (m *Monitor[S]) EnterWhen(ctx context.Context, p formula.Formula) (s *S, err error) {
	mustBeWaitable(ctx, p)
	m.core.lock()
	defer func() {
		if s == nil {
			if check.All {
				m.core.misuseChecks().Refused()
			}
			m.core.exit()
		}
	}()
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if !p.Holds(&m.state, &m.core.tally) {
		if err := m.core.wait(ctx, p, &m.state, true); err != nil {
			return nil, err
		}
	}
	return &m.state, nil
}

// Exit leaves m.
func (m *Monitor[S]) Exit() { m.core.exit() }

// WaitUntil waits for p from inside m.
func (m *Monitor[S]) WaitUntil(ctx context.Context, p formula.Formula) error {
	return m.core.wait(ctx, p, &m.state, false)
}

// Observe waits for p without entering.
func (m *Monitor[S]) Observe(ctx context.Context, p formula.Formula) error {
	return m.core.observe(ctx, p, &m.state)
}

// Notify returns a channel that is closed once p has held.
func (m *Monitor[S]) Notify(ctx context.Context, p formula.Formula) <-chan struct{} {
	return m.core.notify(ctx, p, &m.state)
}

// Stats returns m's counts.
func (m *Monitor[S]) Stats() snapshot.Stats {
	m.core.lock()
	defer m.core.exitUnchanged()
	return m.core.stats()
}

// Snapshot describes m's waiters.
func (m *Monitor[S]) Snapshot() snapshot.Snapshot { return m.core.snapshot(&m.state) }

// AllowHandOff exempts m from the checks that tie a stay to its goroutine.
func (m *Monitor[S]) AllowHandOff() {
	if l := m.core.misuseChecks(); l != nil {
		l.AllowHandOff()
	}
}
