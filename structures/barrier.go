package structures

import (
	"context"
	"fmt"
	"sync"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/internal/container"
	"github.com/autosynch/monitors/internal/errs"
)

// A Barrier holds goroutines until a given number of them wait, lets those go
// together, and starts again. Make one with [NewBarrier].
type Barrier struct {
	m autosynch.Monitor[gathering]
}

type gathering struct {
	parties int
	closed  bool
	line    container.List[party] // those who wait in this round
	arrived int                   // the length of line
	// opening is set when a round is complete, and cleared by the last of its
	// parties to be served. That is within the same exit, so no newcomer sees it.
	opening bool
}

// A party is a blocked Wait, and its outcome.
type party struct {
	inLine          container.Node[party]
	done            <-chan struct{}
	queued, counted bool
}

var (
	barrierOpen  = autosynch.Func(func(s *gathering) bool { return s.opening || s.closed })
	spareParties = sync.Pool{New: func() any { return new(party) }}
)

// NewBarrier returns a barrier for that many parties. It panics unless parties
// is positive.
func NewBarrier(parties int) *Barrier {
	mustBePositive(parties, "number of barrier parties")
	b := new(Barrier)
	b.m.Do(func(s *gathering) { s.parties = parties })
	return b
}

// Wait waits until all parties have arrived. If ctx ends first, the arrival is
// withdrawn and the others wait on for a replacement. It fails with [ErrClosed]
// once the barrier is closed.
func (b *Barrier) Wait(ctx context.Context) error {
	p, err := b.arrive(ctx)
	if p == nil {
		return err
	}
	err = b.m.ExitWhen(ctx, barrierOpen, p)
	if p.counted {
		err = nil // The end of its context comes too late.
	} else if err == nil {
		err = ErrClosed
	}
	*p = party{}
	spareParties.Put(p)
	return err
}

// arrive settles a call that need not wait. Otherwise it returns a party, and
// stays inside the monitor.
func (b *Barrier) arrive(ctx context.Context) (p *party, err error) {
	s := b.m.Enter()
	defer func() {
		if p == nil {
			b.m.Exit()
		}
	}()
	mustBeMade(s.parties > 0, "Barrier")
	if err := errs.Ended(ctx, "structures"); err != nil {
		return nil, err
	}
	if s.closed {
		return nil, ErrClosed
	}
	if s.openFor(s.parties - 1) {
		return nil, nil
	}
	done := ctx.Done()
	p = spareParties.Get().(*party)
	p.done, p.queued = done, true
	s.line.PushBack(&p.inLine, p)
	s.arrived++
	return p, nil
}

// openFor ends the round if at least n parties wait, and reports whether it did.
func (s *gathering) openFor(n int) bool {
	if s.arrived < n {
		return false
	}
	for p := range s.line.All() {
		select {
		case <-p.done: // It has given up, and is on its way to say so.
			p.Withdraw(s)
		default:
		}
	}
	if s.arrived < n {
		return false
	}
	for p := range s.line.All() {
		p.counted, s.opening = true, true
	}
	return true
}

func (p *party) Serve(s *gathering) { p.Withdraw(s) }

func (p *party) Withdraw(s *gathering) {
	if !p.queued {
		return
	}
	p.queued = false
	s.line.Remove(&p.inLine)
	if s.arrived--; s.arrived == 0 {
		s.opening = false
	}
}

func (*party) Describe(s *gathering) string {
	return fmt.Sprintf("waits for the other parties; %d of %d have arrived", s.arrived, s.parties)
}

// Resize sets the number of parties, for the present round too. If that many or
// more are waiting, they all go. A party that leaves for good can thus spare the
// others from waiting for it. Resize panics unless parties is positive.
func (b *Barrier) Resize(parties int) {
	mustBePositive(parties, "number of barrier parties")
	b.m.Do(func(s *gathering) {
		mustBeMade(s.parties > 0, "Barrier")
		if s.parties = parties; !s.closed {
			s.openFor(parties)
		}
	})
}

// Close makes every wait fail, now and later, except those of a round that was
// complete. Closing again does nothing.
func (b *Barrier) Close() {
	b.m.Do(func(s *gathering) { s.closed = true })
}

// Snapshot describes the blocked calls, as [autosynch.Monitor.Snapshot] does.
func (b *Barrier) Snapshot() autosynch.Snapshot { return b.m.Snapshot() }
