package workload

import (
	"math"
	"sync"
	"sync/atomic"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/benchmarks/internal/load"
	"github.com/autosynch/monitors/h2o"
)

// H2O has n hydrogen goroutines and, as in the paper, one for oxygen.
var H2O = define(Suite{
	Name: "H2O", Title: "H2O", Sizes: paperSizes,
	Loaded: working(), Peers: paperPeers, SameOrder: Ordered,
	Op: "one hydrogen atom bound, and then its work; one more goroutine supplies the oxygen",
}, driveH2O, []impl[reactor]{
	{Explicit, plainOnly, func(int) reactor {
		x := new(explicitReactor)
		x.mayLeave = x.newConds(elements)
		return x
	}},
	{AutoSynch, plainOnly, func(int) reactor {
		return newAutoReactor(func(element int) autosynch.Predicate[flask] {
			return autosynch.Threshold(func(s *flask) int { return s.bound[element] }).Above(0)
		})
	}},
	{Untagged, plainOnly, func(int) reactor {
		return newAutoReactor(func(element int) autosynch.Predicate[flask] {
			return autosynch.Func(func(s *flask) bool { return s.bound[element] > 0 })
		})
	}},
	{Baseline, plainOnly, func(int) reactor { return new(baselineReactor) }},
	{Channel, plainOnly, func(n int) reactor {
		return &channelReactor{hydrogens: make(chan int, n), bonds: mailboxes[uint64](n)}
	}},
	{Package, plainOnly, func(int) reactor { return new(packageReactor) }},
	{Ordered, plainOnly, newOrderedReactor},
})

const (
	hydrogen = iota
	oxygen
	elements
)

type reactor interface {
	// bond waits until the atom is in a molecule, and returns its number, from one.
	bond(w *load.Worker, element int) uint64
}

func driveH2O(r *load.Run, x reactor) {
	// The n/2 molecules after this one send the hydrogen goroutines home.
	var last atomic.Uint64
	last.Store(math.MaxUint64)
	hydrogens := r.Go(r.N, func(w *load.Worker) {
		for molecule := uint64(0); molecule <= last.Load(); w.Next() {
			w.BeginWait()
			molecule = x.bond(w, hydrogen)
			w.EndWait()
			w.Work()
			w.Tally += int64(molecule)
		}
	})
	oxygens := r.Assist(1, func(w *load.Worker) {
		for more := true; more; more = w.Next() {
			w.Tally += int64(x.bond(w, oxygen))
		}
		last.Store(uint64(w.Ops()))
		for range r.N / 2 {
			w.Tally += int64(x.bond(w, oxygen))
		}
	})
	r.Measure()
	r.Expect("sum of the hydrogen atoms' molecules", hydrogens.Wait(), 2*oxygens.Wait())
	r.Expect("hydrogen atoms", r.Ops(), 2*oxygens.Workers[0].Ops()+int64(r.N))
}

// A flask counts the atoms of each element. They are alike, so any may leave in
// place of one that was bound.
type flask struct {
	free, bound [elements]int
	gone        [elements]uint64
}

// add reports whether the atom completed a molecule.
func (f *flask) add(element int) bool {
	f.free[element]++
	if f.free[hydrogen] < 2 || f.free[oxygen] < 1 {
		return false
	}
	f.free[hydrogen] -= 2
	f.free[oxygen]--
	f.bound[hydrogen] += 2
	f.bound[oxygen]++
	return true
}

func (f *flask) remove(element int) (molecule uint64) {
	f.bound[element]--
	f.gone[element]++
	if element == hydrogen {
		return (f.gone[hydrogen] + 1) / 2
	}
	return f.gone[oxygen]
}

type explicitReactor struct {
	manual
	flask
	mayLeave []sync.Cond // by element
}

func (x *explicitReactor) bond(_ *load.Worker, element int) uint64 {
	x.Lock()
	completed := x.add(element)
	for x.test(x.bound[element] == 0) {
		x.wait(&x.mayLeave[element])
	}
	molecule := x.remove(element)
	x.Unlock()
	if completed { // Wake the other two.
		x.mayLeave[hydrogen].Signal()
		x.mayLeave[hydrogen+oxygen-element].Signal()
	}
	return molecule
}

type baselineReactor struct {
	broadcaster
	flask
}

func (x *baselineReactor) bond(_ *load.Worker, element int) uint64 {
	x.Lock()
	completed := x.add(element)
	for x.test(x.bound[element] == 0) {
		x.sleep()
	}
	molecule := x.remove(element)
	x.leave(completed)
	return molecule
}

type autoReactor struct {
	autosynch.Monitor[flask]
	mayLeave [elements]autosynch.Predicate[flask]
}

func newAutoReactor(mayLeave func(element int) autosynch.Predicate[flask]) reactor {
	return &autoReactor{mayLeave: [...]autosynch.Predicate[flask]{mayLeave(hydrogen), mayLeave(oxygen)}}
}

func (x *autoReactor) bond(w *load.Worker, element int) uint64 {
	s := x.Enter()
	s.add(element)
	must(x.WaitUntil(w.Ctx, x.mayLeave[element]))
	molecule := s.remove(element)
	x.Exit()
	return molecule
}

// In a channelReactor, the oxygen goroutine collects its two hydrogen atoms.
type channelReactor struct {
	hydrogens chan int
	bonds     []chan uint64 // by worker
	molecules uint64
}

func (x *channelReactor) bond(w *load.Worker, element int) uint64 {
	if element == hydrogen {
		x.hydrogens <- w.ID
		return <-x.bonds[w.ID]
	}
	first, second := <-x.hydrogens, <-x.hydrogens
	x.molecules++
	x.bonds[first] <- x.molecules
	x.bonds[second] <- x.molecules
	return x.molecules
}

type packageReactor struct{ h2o.Reactor }

func (x *packageReactor) bond(w *load.Worker, element int) (molecule uint64) {
	var err error
	if element == hydrogen {
		molecule, err = x.Hydrogen(w.Ctx)
	} else {
		molecule, err = x.Oxygen(w.Ctx)
	}
	must(err)
	return molecule
}
