package cases

import (
	"context"
	"errors"
	"log"

	"github.com/autosynch/monitors/autosynch"
)

func neverLeaves() {
	s := m.Enter() // want `m.Enter has no Exit on the path that returns at line 14`
	s.n++
}

func (b *box) earlyReturn() {
	s := b.m.Enter() // want `b.m.Enter has no Exit on the path that returns at line 19`
	if s.closed {
		return
	}
	b.m.Exit()
}

func (b *box) leavesOneOfTwo() {
	b.m.Enter()
	defer b.m.Exit()
	b.other.Enter() // want `b.other.Enter has no Exit`
}

func errorOfAnotherCall() error {
	_, err := m.EnterWhen(ctx, closed) // want `m.EnterWhen has no Exit`
	if err != nil {
		return err
	}
	if err = m.WaitUntil(ctx, closed); err != nil {
		return err
	}
	m.Exit()
	return nil
}

func errorPaths() error {
	if _, err := m.EnterWhen(ctx, closed); err == nil {
		m.Exit()
	}
	switch _, err := m.EnterWhen(ctx, closed); err {
	case context.Canceled:
		return nil
	case nil:
		m.Exit()
	}
	s, err := m.EnterWhen(ctx, closed)
	switch {
	case errors.Is(err, context.Canceled) && maybe():
		return nil
	case s == nil || err != nil:
		return err
	}
	defer func() { m.Exit() }()
	return nil
}

func expectedToFail() {
	s, err := m.EnterWhen(ctx, closed)
	log.Print(s, err)
}

func doesNotReturn() {
	s := m.Enter()
	if s.closed {
		panic("closed")
	}
	if s.n < 0 {
		log.Fatal("negative")
	}
	m.Exit()
}

func (b *box) enter() *state {
	s := b.m.Enter()
	s.n++
	return s
}

func (b *box) enterOpen() (s *state, err error) {
	if s, err = b.m.EnterWhen(ctx, closed); err != nil {
		return nil, err
	}
	if s.closed {
		b.m.Exit()
		return nil, context.Canceled
	}
	return
}

func (b *box) tryEnter() (*state, bool) {
	s, err := b.enterOpen()
	if err != nil {
		return nil, false
	}
	return s, true
}

func (b *box) exit(s *state) {
	s.n--
	b.m.Exit()
}

func (b *box) Lock()   { b.m.Enter() }
func (b *box) Unlock() { b.m.Exit() }

func callerHasTheDuty(a, b, c *box) {
	a.enter()                       // want `a.enter has no Exit`
	b.Lock()                        // want `b.Lock has no Exit`
	if _, ok := c.tryEnter(); !ok { // want `c.tryEnter has no Exit`
		return
	}
}

func (b *box) hold() { b.other.Enter() }

func (e *embedder) lock() {
	s := e.Enter()
	s.n++
}

func wrappersWithoutAResult(b *box, e *embedder) {
	b.hold() // want `b.hold has no Exit`
	e.lock() // want `e.lock has no Exit`
}

func callerDoesIt(a, b *box) {
	b.Lock()
	b.Unlock()
	defer b.exit(b.enter())
	s, ok := a.tryEnter()
	if !ok {
		return
	}
	defer a.exit(s)
}

func handsOver(b *box) func() {
	s := b.m.Enter()
	go func() { s.n++; b.m.Exit() }()
	m.Enter()
	return m.Exit
}

func (b *box) guard() {
	maybe()
	b.kept = b.m.Enter()
}

func sameCondition(lock bool) {
	if lock {
		m.Enter()
	}
	maybe()
	if !lock {
		return
	}
	m.Exit()
}

func remembersInAFlag() {
	inside := false
	if maybe() {
		m.Enter()
		inside = true
	}
	if inside {
		m.Exit()
	}
}

func deferredFirst() {
	defer m.Exit()
	m.Enter()
}

func stepsOutside() {
	m.Exit()
	maybe()
	m.Enter()
}

func callsStepsOutside() {
	s := m.Enter()
	stepsOutside()
	s.n++
	m.Exit()
}

func entersAll(all []*autosynch.Monitor[state]) {
	for _, each := range all {
		each.Enter()
	}
	for i := range all {
		all[i].Exit()
	}
}

func handOverHand(b *box) {
	b.m.Enter()
	for b.next != nil {
		next := b.next
		next.m.Enter()
		b.m.Exit()
		b = next
	}
	b.m.Exit()
}
