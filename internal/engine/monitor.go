package engine

import (
	"context"
	"sync/atomic"

	"github.com/autosynch/monitors/internal/check"
	"github.com/autosynch/monitors/internal/formula"
	"github.com/autosynch/monitors/internal/snapshot"
)

// A Monitor is an autosynch.Monitor, where its methods are documented. It is
// all that is compiled again for each state type, so it stays thin.
type Monitor[S any] struct {
	made    atomic.Pointer[instance[S]]
	initial atomic.Pointer[setup[S]] // from Init until first use, while a Monitor may be copied
	handOff atomic.Bool              // AllowHandOff has been called; a Monitor may still be copied after that
}

// A setup is what New was given. settings may be nil.
type setup[S any] struct {
	state    S
	settings *Settings
}

func (s *setup[S]) newInstance() *instance[S] {
	c := new(instance[S])
	var settings *Settings
	if s != nil {
		c.state, settings = s.state, s.settings
	}
	if settings != nil || check.All {
		c.core.configure(settings, &c.state)
	}
	return c
}

// An instance is what a Monitor stands for, made at first use. It is on the heap
// because the goroutine of a timer or of a cancelled Notify may still want the lock
// when every call has returned, and the user has overwritten the Monitor.
type instance[S any] struct {
	core  core
	state S
}

func (m *Monitor[S]) instance() *instance[S] { return orElse(m.made.Load(), m.makeInstance) }

//go:noinline
func (m *Monitor[S]) makeInstance() *instance[S] {
	m.made.CompareAndSwap(nil, m.initial.Load().newInstance())
	m.initial.Store(nil) // Whoever misses it from here on loses the swap.
	c := m.made.Load()
	if m.handOff.Load() {
		c.core.allowHandOff()
	}
	return c
}

// orElse lets its caller be inlined: the compiler charges less for calling a parameter.
func orElse[T any](p *T, get func() *T) *T {
	if p == nil {
		return get()
	}
	return p
}

// Init sets the state and the diagnostics of a new monitor. settings may be nil.
func (m *Monitor[S]) Init(initial S, settings *Settings) {
	s := &setup[S]{initial, settings}
	if settings != nil && len(settings.Invariants) > 0 {
		s.newInstance().core.checkInvariants() // Bad settings or a bad state panic now, not at first use.
	}
	m.initial.Store(s)
}

// Do calls f inside m.
func (m *Monitor[S]) Do(f func(*S)) {
	if f == nil {
		panic("autosynch: Do of a nil function")
	}
	// This is lock and a deferred exit, which are too large to be inlined.
	c := m.instance()
	if c.core.checks == nil {
		c.core.mu.Lock()
		c.core.held = true
	} else {
		c.core.lockChecked()
	}
	defer func() {
		switch {
		case c.core.exitsQuietly():
			c.core.mu.Unlock()
		case c.core.exitsChecked():
			c.core.checkAndLeave()
		default:
			c.core.leave()
		}
	}()
	f(&c.state)
}

// When waits for p and calls f inside m.
func (m *Monitor[S]) When(ctx context.Context, p formula.Formula, f func(*S)) error {
	if f == nil {
		panic("autosynch: When of a nil function")
	}
	mustBeWaitable(ctx, p)
	// As in Do.
	c := m.instance()
	if c.core.checks == nil {
		c.core.mu.Lock()
		c.core.held = true
	} else {
		c.core.lockChecked()
	}
	defer func() {
		switch {
		case c.core.exitsQuietly():
			c.core.mu.Unlock()
		case c.core.exitsChecked():
			c.core.checkAndLeave()
		default:
			c.core.leave()
		}
	}()
	if err := ctx.Err(); err != nil {
		return err
	}
	if holds := p.Holds(&c.state, &c.core.tally); !holds || c.core.alarmIsLate() {
		c.core.waitState(&c.state)
		if err := c.core.wait(ctx, p, holds); err != nil {
			return err
		}
	}
	f(&c.state)
	return nil
}

// TryWhen calls f inside m if p holds.
func (m *Monitor[S]) TryWhen(p formula.Formula, f func(*S)) bool {
	if f == nil {
		panic("autosynch: TryWhen of a nil function")
	}
	p.MustBeMade()
	c := m.instance()
	c.core.lock()
	defer c.core.exit()
	holds := p.Holds(&c.state, &c.core.tally)
	if holds && c.core.alarmIsLate() {
		c.core.catchUp()
		holds = p.Holds(&c.state, &c.core.tally)
	}
	if holds {
		f(&c.state)
	}
	return holds
}

// Enter enters m.
func (m *Monitor[S]) Enter() *S {
	c := m.instance()
	c.core.lock()
	return &c.state
}

// EnterWhen waits for p and enters m.
func (m *Monitor[S]) EnterWhen(ctx context.Context, p formula.Formula) (s *S, err error) {
	mustBeWaitable(ctx, p)
	c := m.instance()
	c.core.lock()
	defer func() {
		if s == nil {
			if check.All {
				c.core.checks.misuse.Refused()
			}
			c.core.exit()
		}
	}()
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if holds := p.Holds(&c.state, &c.core.tally); !holds || c.core.alarmIsLate() {
		c.core.waitState(&c.state)
		if err := c.core.wait(ctx, p, holds); err != nil {
			return nil, err
		}
	}
	return &c.state, nil
}

// Exit leaves m.
func (m *Monitor[S]) Exit() { m.instance().core.exit() }

// WaitUntil waits for p from inside m.
func (m *Monitor[S]) WaitUntil(ctx context.Context, p formula.Formula) error {
	c := m.instance()
	if wait, err := c.core.mustWait(ctx, p, &c.state); !wait {
		return err
	}
	c.core.waitState(&c.state)
	return c.core.wait(ctx, p, c.core.relayDue)
}

// Observe waits for p without entering.
func (m *Monitor[S]) Observe(ctx context.Context, p formula.Formula) error {
	c := m.instance()
	return c.core.observe(ctx, p, &c.state)
}

// Notify returns a channel that is closed once p has held.
func (m *Monitor[S]) Notify(ctx context.Context, p formula.Formula) <-chan struct{} {
	c := m.instance()
	return c.core.notify(ctx, p, &c.state)
}

// Stats returns m's counts.
func (m *Monitor[S]) Stats() snapshot.Stats {
	c := m.instance()
	c.core.lock()
	defer c.core.unlock()
	return c.core.stats()
}

// Snapshot describes m's waiters.
func (m *Monitor[S]) Snapshot() snapshot.Snapshot {
	c := m.instance()
	return c.core.snapshot(&c.state)
}

// AllowHandOff exempts m from the checks that tie a stay to its goroutine.
func (m *Monitor[S]) AllowHandOff() {
	m.handOff.Store(true)
	if c := m.made.Load(); c != nil {
		c.core.allowHandOff()
	}
}
