// Package h2o solves the water-building problem with a monitor: goroutines
// arrive as hydrogen or oxygen atoms, and leave in groups of exactly two H and
// one O.
//
// As a lesson, it shows how to make a rendezvous safe to cancel. The atom that
// completes a molecule binds all three in one step, so there is no moment at
// which one could give up and leave the others half bound.
package h2o

import (
	"context"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/internal/container/line"
	"github.com/autosynch/monitors/internal/errs"
)

// A Reactor binds atoms into molecules, each kind in order of arrival. It is
// safe for any number of callers of each kind. The zero Reactor is ready to use,
// and must not be copied after first use.
type Reactor struct {
	m autosynch.Monitor[state]
}

type state struct {
	hydrogen, oxygen atoms
	molecules        uint64
}

type atoms struct {
	unbound   line.Line[uint64] // a place's value is its molecule, once bound
	lastBound uint64            // a ticket
}

var (
	hydrogenBound = autosynch.Threshold(func(s *state) uint64 { return s.hydrogen.lastBound }).Named("hydrogenBound")
	oxygenBound   = autosynch.Threshold(func(s *state) uint64 { return s.oxygen.lastBound }).Named("oxygenBound")
)

// Hydrogen waits until the caller is bound with one more hydrogen and one
// oxygen, and returns the number of their molecule, counted from one. If ctx
// ends before that, or is already done, it returns ctx.Err() and is in none.
func (r *Reactor) Hydrogen(ctx context.Context) (molecule uint64, err error) {
	s := r.m.Enter()
	defer r.m.Exit()
	return r.react(ctx, s, &s.hydrogen, hydrogenBound)
}

// Oxygen is [Reactor.Hydrogen] for the atom that is bound with two hydrogens.
func (r *Reactor) Oxygen(ctx context.Context) (molecule uint64, err error) {
	s := r.m.Enter()
	defer r.m.Exit()
	return r.react(ctx, s, &s.oxygen, oxygenBound)
}

func (r *Reactor) react(ctx context.Context, s *state, kind *atoms, bound *autosynch.ThresholdExpr[state, uint64]) (uint64, error) {
	if err := errs.Ended(ctx, "h2o"); err != nil {
		return 0, err
	}
	me := kind.unbound.JoinUntil(ctx.Done(), 0)
	defer kind.unbound.Leave(me)
	if s.oxygen.unbound.Live(1) && s.hydrogen.unbound.Live(2) {
		s.molecules++
		s.hydrogen.bind(s.molecules)
		s.hydrogen.bind(s.molecules)
		s.oxygen.bind(s.molecules)
	}
	// Once an atom is bound, the end of its context comes too late.
	if err := r.m.WaitUntil(ctx, bound.AtLeast(me.Ticket)); me.Value == 0 {
		return 0, err
	}
	return me.Value, nil
}

func (a *atoms) bind(molecule uint64) {
	first := a.unbound.Call()
	first.Value, a.lastBound = molecule, first.Ticket
}

// Snapshot describes the blocked calls, as [autosynch.Monitor.Snapshot] does.
func (r *Reactor) Snapshot() autosynch.Snapshot { return r.m.Snapshot() }
