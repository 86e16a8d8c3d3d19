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
	"github.com/autosynch/monitors/internal/errs"
)

// A Reactor binds atoms into molecules, each kind in order of arrival. It is
// safe for concurrent use. The zero Reactor is ready, and must not be copied.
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
	errs.MustBeContext(ctx, "h2o")
	r.once.Do(r.makeLines)
	err = r.lines[element].DoFunc(ctx, func(molecules *uint64, me *atom) (bound bool, _ error) {
		atoms, lacking := append(make([]*atom, 0, 3), me), [...]int{hydrogen: 2, oxygen: 1}
		lacking[element]--
		for e, line := range r.lines {
			for a := range line.All() {
				if lacking[e] == 0 {
					break
				}
				atoms, lacking[e] = append(atoms, a), lacking[e]-1
			}
		}
		if len(atoms) == 3 {
			*molecules++
			for _, a := range atoms {
				a.molecule = *molecules
			}
		}
		return len(atoms) == 3, nil
	}, func(me *atom) { molecule = me.molecule })
	return molecule, err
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
