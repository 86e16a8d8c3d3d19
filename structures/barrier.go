package structures

import (
	"context"
	"fmt"
	"sync"

	"github.com/autosynch/monitors/autosynch"
)

// A Barrier holds goroutines until a given number of them wait, lets those go
// together, and starts again. Make one with [NewBarrier].
type Barrier struct {
	made bool
	once sync.Once // for makeLine
	wait *autosynch.Line[gathering, party]
	m    autosynch.Monitor[gathering]
}

type gathering struct {
	parties int
	closed  bool
}

// A party is a call of Wait.
type party struct{ counted bool }

// NewBarrier returns a barrier for that many parties. It panics unless parties
// is positive.
func NewBarrier(parties int) *Barrier {
	mustBePositive(parties, "number of barrier parties")
	return &Barrier{made: true, m: *autosynch.New(gathering{parties: parties})}
}

func (b *Barrier) makeLine() {
	b.wait = autosynch.NewLine(&b.m, autosynch.Operation[gathering, party]{
		Guard:     func(s *gathering, p *party) bool { return p.counted || s.closed },
		Committed: func(_ *gathering, p *party) bool { return p.counted },
		Body: func(_ *gathering, p *party) error {
			if !p.counted {
				return ErrClosed
			}
			return nil
		},
		Describe: func(s *gathering, _, _ *party) string {
			return fmt.Sprintf("waits for the other parties; %d of %d have arrived", b.wait.Len(), s.parties)
		},
	})
}

// Wait waits until all parties have arrived. If ctx ends first, the arrival is
// withdrawn and the others wait on for a replacement. It fails with [ErrClosed]
// once the barrier is closed.
func (b *Barrier) Wait(ctx context.Context) error {
	mustBeReady(ctx, b.made, "Barrier")
	b.once.Do(b.makeLine)
	return b.wait.DoFunc(ctx, func(s *gathering, _ *party) (done bool, err error) {
		if s.closed {
			return false, ErrClosed
		}
		return b.openFor(s.parties - 1), nil
	}, nil)
}

// openFor ends the round if at least n parties wait, and reports whether it did.
// They all leave with the caller's exit, so no newcomer finds them in line.
func (b *Barrier) openFor(n int) bool {
	if b.wait.Len() < n {
		return false
	}
	for p := range b.wait.All() {
		p.counted = true
		n--
	}
	if n > 0 { // Some have given up.
		for p := range b.wait.All() {
			p.counted = false
		}
	}
	return n <= 0
}

// Resize sets the number of parties, for the present round too. If that many or
// more are waiting, they all go. A party that leaves for good can thus spare the
// others from waiting for it. Resize panics unless parties is positive.
func (b *Barrier) Resize(parties int) {
	mustBePositive(parties, "number of barrier parties")
	mustBeMade(b.made, "Barrier")
	b.once.Do(b.makeLine)
	b.m.Do(func(s *gathering) {
		s.parties = parties
		if !s.closed {
			b.openFor(parties)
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
