package structures

import (
	"context"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/internal/container/line"
	"github.com/autosynch/monitors/internal/errs"
)

// A Barrier holds goroutines until a fixed number of them wait, lets those go
// together, and starts again. Make one with [NewBarrier].
type Barrier struct {
	m       autosynch.Monitor[gathering]
	parties int
}

type gathering struct {
	round   uint64
	arrived line.Line[bool] // whether the party was let go
}

var barrierRound = autosynch.Threshold(func(s *gathering) uint64 { return s.round }).Named("round")

// NewBarrier returns a barrier for that many parties. It panics unless parties
// is positive.
func NewBarrier(parties int) *Barrier {
	mustBePositive(parties, "number of barrier parties")
	return &Barrier{parties: parties}
}

// Wait waits until all parties have arrived. If ctx ends first, the arrival is
// withdrawn and the others wait on for a replacement.
func (b *Barrier) Wait(ctx context.Context) error {
	mustBeMade(b.parties > 0, "Barrier")
	if err := errs.Ended(ctx, "structures"); err != nil {
		return err
	}
	s := b.m.Enter()
	defer b.m.Exit()
	me, round := s.arrived.JoinUntil(ctx.Done(), false), s.round
	defer s.arrived.Leave(me)
	if s.arrived.Live(b.parties) {
		for range b.parties {
			s.arrived.Call().Value = true
		}
		s.round++
	}
	// Once a party was counted, the end of its context comes too late.
	if err := b.m.WaitUntil(ctx, barrierRound.Above(round)); !me.Value {
		return err
	}
	return nil
}

// Snapshot describes the blocked calls, as [autosynch.Monitor.Snapshot] does.
func (b *Barrier) Snapshot() autosynch.Snapshot { return b.m.Snapshot() }
