// Package h2o solves the water-building problem with a monitor: goroutines
// arrive as hydrogen or oxygen atoms, and leave in groups of exactly two H and
// one O.
//
// As a lesson, it shows how to make a rendezvous safe to cancel. The atom that
// completes a molecule binds all three in one step, and a bound atom is
// committed, so none can give up and leave the others half bound.
package h2o

import (
	"context"
	"fmt"
	"sync"

	"github.com/autosynch/monitors/autosynch"
)

// A Reactor binds atoms into molecules, each kind in order of arrival. It is
// safe for concurrent use. The zero Reactor is ready, and must not be copied after
// first use.
type Reactor struct {
	m     autosynch.Monitor[uint64] // counts the molecules
	once  sync.Once
	lines [2]*autosynch.Line[uint64, atom] // by element
}

type atom struct{ molecule uint64 } // zero until it is bound

const hydrogen, oxygen = 0, 1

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

func (r *Reactor) react(ctx context.Context, element int) (molecule uint64, err error) {
	if ctx == nil {
		panic("h2o: nil Context")
	}
	r.once.Do(r.makeLines)
	arrive := func(molecules *uint64, me *atom) (done bool, _ error) {
		others, found := r.partners(element)
		if !found {
			return false, nil // Wait in line until a later atom binds this one.
		}
		*molecules++
		for _, a := range []*atom{me, others[0], others[1]} {
			a.molecule = *molecules
		}
		return true, nil
	}
	depart := func(me *atom) { molecule = me.molecule }
	err = r.lines[element].DoFunc(ctx, arrive, depart)
	return molecule, err
}

// partners returns the two oldest waiting atoms that make a molecule with one of element.
// It meets no bound atom: those leave their lines before the monitor is free again.
func (r *Reactor) partners(element int) (others [2]*atom, found bool) {
	lacking := [...]int{hydrogen: 2, oxygen: 1}
	lacking[element]--
	n := 0
	for e, line := range r.lines {
		for a := range line.All() { // All leaves out atoms that have given up.
			if lacking[e] == 0 {
				break
			}
			lacking[e]--
			others[n] = a
			n++
		}
	}
	return others, n == len(others)
}

func (r *Reactor) makeLines() {
	isBound := func(_ *uint64, a *atom) bool { return a.molecule != 0 }
	for e, name := range [...]string{hydrogen: "hydrogen", oxygen: "oxygen"} {
		r.lines[e] = autosynch.NewLine(&r.m, autosynch.Operation[uint64, atom]{
			Guard: isBound, Committed: isBound,
			Describe: func(*uint64, *atom, *atom) string {
				return fmt.Sprintf("%s; %d H and %d O waiting", name, r.lines[hydrogen].Len(), r.lines[oxygen].Len())
			},
		})
	}
}

// Snapshot describes the blocked calls, as [autosynch.Monitor.Snapshot] does.
func (r *Reactor) Snapshot() autosynch.Snapshot { return r.m.Snapshot() }
