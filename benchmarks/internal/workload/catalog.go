// Package workload holds every benchmark. Each file has one problem: a driver,
// which runs the goroutines and checks the result, and the mechanisms that it
// drives. A driver is the same for all of its mechanisms.
package workload

import (
	"fmt"
	"time"

	"github.com/autosynch/monitors/benchmarks/internal/load"
)

// The mechanisms of the paper's problems.
const (
	Explicit  = "Explicit"    // sync.Cond, waking only who can go ahead where that is known
	Baseline  = "Baseline"    // one sync.Cond, and Broadcast on every change
	Untagged  = "AutoSynch-T" // a monitor with Func predicates
	AutoSynch = "AutoSynch"   // a monitor with tagged predicates
	Channel   = "Channel"
	Package   = "Package" // the library's ready-made type
)

// A Group is the suites of one benchmark function.
type Group struct {
	Name   string
	Suites []*Suite
}

// The groups.
var (
	Paper = Group{"Paper", []*Suite{
		BoundedBuffer, Barber, H2O, RoundRobin, ShuffledTurns, ReadersWriters, Philosophers, ParamBuffer,
	}}
	Structures = Group{"Structures", []*Suite{
		Queue, Batches, PriorityQueue, Semaphore, RWMutex, UncontendedRead, UncontendedWrite,
		Watermark, Sequencer, Latch, Barrier, Pool, KeyedMutex,
	}}
	Monitor = Group{"Monitor", []*Suite{Uncontended, LockAndLeave, WaiterMemory, Diagnostics}}

	Groups = []Group{Paper, Structures, Monitor}
)

// Cases returns the cases of all the group's suites.
func (g Group) Cases() (all []Case) {
	for _, s := range g.Suites {
		all = append(all, s.Cases...)
	}
	return all
}

// A Suite is one workload, at each size and with each mechanism.
type Suite struct {
	Name  string
	Title string
	Op    string // what one operation is
	Sizes []int

	Impls []string
	Cases []Case // those that are compared with each other are adjacent
}

// A Key identifies a case.
type Key struct {
	Suite       string
	N           int
	Cancellable bool
	Impl        string
}

// String returns the name of the sub-benchmark.
func (k Key) String() string {
	ctx := "none"
	if k.Cancellable {
		ctx = "cancellable"
	}
	return fmt.Sprintf("%s/n=%d/ctx=%s/impl=%s", k.Suite, k.N, ctx, k.Impl)
}

// Key returns the key of the suite's case that has no cancellable context.
func (s *Suite) Key(n int, impl string) Key { return Key{Suite: s.Name, N: n, Impl: impl} }

// WithContext returns the key of the same case with a cancellable context.
func (k Key) WithContext() Key {
	k.Cancellable = true
	return k
}

// A Case is one benchmark.
type Case struct {
	Key
	stretch int // lengthens the window
	run     func(*load.Run)
}

// Measure runs the case for at least window. It fails if the result was wrong.
func (c Case) Measure(window time.Duration) (load.Metrics, error) {
	config := load.Config{N: c.N, Cancellable: c.Cancellable, Window: window * time.Duration(max(c.stretch, 1))}
	return load.Do(config, c.run)
}
