// Package h2o solves the water-building problem with a monitor: goroutines
// arrive as hydrogen or oxygen atoms, and leave in groups of exactly two H and
// one O.
//
// As a lesson, it shows how to make a rendezvous safe to cancel. The atom that
// completes a molecule binds all three in one step, so there is no moment at
// which one could give up and leave the others half bound. The other two wait
// with [autosynch.Monitor.ExitWhen], and wake with nothing left to lock.
package h2o

import (
	"context"
	"fmt"
	"sync"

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

type element int

const (
	hydrogen element = iota
	oxygen
	elements
)

type state struct {
	unbound   [elements]line.Line[uint64] // a place's value is its molecule, once bound
	leaving   [elements]int               // bound, and still to be woken
	molecules uint64
}

// All atoms of an element share a predicate. The monitor serves the oldest
// first, and those are the ones that were bound. The oxygen goes last: Go runs
// next the goroutine that was woken last, and each oxygen frees two hydrogens.
var mayLeave = [elements]autosynch.Predicate[state]{
	hydrogen: autosynch.Func(func(s *state) bool { return s.leaving[hydrogen] > 0 }),
	oxygen:   autosynch.Func(func(s *state) bool { return s.leaving[oxygen] > 0 && s.leaving[hydrogen] == 0 }),
}

// partners is what an atom needs of each element to complete a molecule.
var partners = [elements][elements]int{
	hydrogen: {hydrogen: 1, oxygen: 1},
	oxygen:   {hydrogen: 2},
}

// Hydrogen waits until the caller is bound with one more hydrogen and one
// oxygen, and returns the number of their molecule, counted from one. If ctx
// ends before that, or is already done, it returns ctx.Err() and is in none.
func (r *Reactor) Hydrogen(ctx context.Context) (molecule uint64, err error) {
	return r.react(ctx, hydrogen)
}

// Oxygen is [Reactor.Hydrogen] for the atom that is bound with two hydrogens.
func (r *Reactor) Oxygen(ctx context.Context) (molecule uint64, err error) {
	return r.react(ctx, oxygen)
}

func (r *Reactor) react(ctx context.Context, e element) (uint64, error) {
	molecule, me, err := r.arrive(ctx, e)
	if me == nil {
		return molecule, err
	}
	defer spareAtoms.Put(me)
	// Once an atom is bound, the end of its context comes too late.
	if err := r.m.ExitWhen(ctx, mayLeave[e], me); me.molecule == 0 {
		return 0, err
	}
	return me.molecule, nil
}

// arrive completes a molecule if it can. An atom that has to wait is returned,
// and the caller is then still inside the monitor.
func (r *Reactor) arrive(ctx context.Context, e element) (molecule uint64, me *atom, err error) {
	s := r.m.Enter()
	defer func() {
		if me == nil {
			r.m.Exit()
		}
	}()
	if err := errs.Ended(ctx, "h2o"); err != nil {
		return 0, nil, err
	}
	if needs := &partners[e]; s.unbound[oxygen].Live(needs[oxygen]) && s.unbound[hydrogen].Live(needs[hydrogen]) {
		s.molecules++
		s.bind(hydrogen, needs[hydrogen])
		s.bind(oxygen, needs[oxygen])
		return s.molecules, nil, nil
	}
	place := s.unbound[e].JoinUntil(ctx.Done(), 0)
	me = spareAtoms.Get().(*atom)
	me.element, me.place = e, place
	return 0, me, nil
}

// bind puts the first n atoms of e in the newest molecule.
func (s *state) bind(e element, n int) {
	for range n {
		s.unbound[e].Call().Value = s.molecules
	}
	s.leaving[e] += n
}

// An atom is the [autosynch.Request] of a blocked call. It carries the result
// out, since its owner does not enter the monitor again.
type atom struct {
	element  element
	place    *line.Place[uint64]
	molecule uint64 // zero if it gave up unbound
}

var spareAtoms = sync.Pool{New: func() any { return new(atom) }}

func (a *atom) Serve(s *state)    { a.leave(s) }
func (a *atom) Withdraw(s *state) { a.leave(s) }

func (a *atom) leave(s *state) {
	if a.molecule = a.place.Value; a.molecule != 0 {
		s.leaving[a.element]--
	}
	s.unbound[a.element].Leave(a.place)
	a.place = nil
}

func (a *atom) Describe(s *state) string {
	name := [elements]string{hydrogen: "hydrogen", oxygen: "oxygen"}[a.element]
	return fmt.Sprintf("%s; %d H and %d O waiting", name, s.unbound[hydrogen].Len(), s.unbound[oxygen].Len())
}

// Snapshot describes the blocked calls, as [autosynch.Monitor.Snapshot] does.
func (r *Reactor) Snapshot() autosynch.Snapshot { return r.m.Snapshot() }
