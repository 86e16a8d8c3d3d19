// Package workload holds every benchmark. Each file has one problem: a driver,
// which runs the goroutines and checks the result, and the mechanisms that it
// drives. A driver is the same for all of its mechanisms.
//
// To add a suite, call define with a Suite, a driver and the mechanisms, and list
// it in a Group. The driver puts Worker.BeginWait and EndWait around the call that
// blocks, and calls Worker.Work once for each operation. semaphore.go is a short
// example. Then add its results to the docs:
//
//	go run ./cmd/report -bench /NewSuite/ -publish
//
// A line in the report package's jobs also puts it in the opening table.
package workload

import (
	"fmt"
	"slices"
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

// Mechanisms that several suites have, or that the report names.
const (
	Cond            = "Cond"
	Broadcast       = "Broadcast"
	ChannelTryFirst = "ChannelTryFirst"
	ChannelOfSlices = "ChannelOfSlices"
	XSync           = "xsync"
	STM             = "stm"
	Puddle          = "puddle"
)

var paperPeers = []string{Explicit, Channel, Baseline, Ordered}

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
		Queue, FanOut, Batches, PriorityQueue, DelayQueue, Reconcile, ReconcileLater,
		Semaphore, SemaphoreHeld, SemaphoreLimiter,
		Pool, PoolHeld, PoolLimiter,
		RWMutex, ReadMostly, UncontendedRead, UncontendedWrite, KeyedMutex,
		Watermark, Sequencer, Latch, Barrier, Burst, Round,
	}}
	Monitor = Group{"Monitor", []*Suite{
		Uncontended, LongStays, LockAndLeave, WaiterMemory, Diagnostics,
		MutexLock, RWMutexLock, RWMutexRLock, WorkQueue, Pipe,
		FlowControl,
	}}
	Paced = Group{"Paced", []*Suite{PacedBuffer, PacedStreams}}

	Groups = []Group{Paper, Structures, Monitor, Paced}
)

// Suites returns the suites of all groups.
func Suites() (all []*Suite) {
	for _, g := range Groups {
		all = append(all, g.Suites...)
	}
	return all
}

// Cases returns the cases of all the group's suites.
func (g Group) Cases() (all []Case) {
	for _, s := range g.Suites {
		all = append(all, s.Cases...)
	}
	return all
}

// A Suite is one workload, in each setting and with each mechanism.
type Suite struct {
	Name   string
	Title  string
	Op     string    // what one operation is
	Sizes  []int     // measured without work
	Loaded []Setting // with work, busy goroutines or a rate
	Peers  []string  // the mechanisms that do not use the library

	SameOrder string // the peer that keeps the order that ours promises, if some others do not
	Paced     bool   // compared by processor time, since the rate fixes the wall time

	stretch func(Setting) int // lengthens the window; may be nil
	omit    func(Key) bool    // may be nil

	Impls []string
	Cases []Case // those that are compared with each other are adjacent
}

// A Key identifies a case.
type Key struct {
	Suite string
	Setting
	Cancellable bool
	Impl        string
}

// String returns the name of the sub-benchmark.
func (k Key) String() string {
	ctx := "none"
	if k.Cancellable {
		ctx = "cancellable"
	}
	return fmt.Sprintf("%s/%v/ctx=%s/impl=%s", k.Suite, k.Setting, ctx, k.Impl)
}

// Key returns the key of the suite's case that has no work and no cancellable context.
func (s *Suite) Key(n int, impl string) Key {
	return Key{Suite: s.Name, Setting: Setting{N: n}, Impl: impl}
}

// WithContext returns the key of the same case with a cancellable context.
func (k Key) WithContext() Key {
	k.Cancellable = true
	return k
}

// With returns the key of another mechanism under the same conditions.
func (k Key) With(impl string) Key {
	k.Impl = impl
	return k
}

// PeersOf returns the cases that k is compared with: none, if it is a peer itself.
func (s *Suite) PeersOf(k Key) (peers []Key) {
	if slices.Contains(s.Peers, k.Impl) {
		return nil
	}
	for _, c := range s.Cases {
		if c.Key == k.With(c.Impl) && slices.Contains(s.Peers, c.Impl) {
			peers = append(peers, c.Key)
		}
	}
	return peers
}

// A Case is one benchmark.
type Case struct {
	Key
	stretch int // lengthens the window
	run     func(*load.Run)
}

// Measure runs the case for at least window. It fails if the result was wrong.
func (c Case) Measure(window time.Duration, pace load.Pace) (load.Metrics, error) {
	return load.Do(load.Config{
		N: c.N, Work: c.Work, Busy: c.Busy, Rate: c.Rate, Cancellable: c.Cancellable,
		Window: window * time.Duration(c.stretch), Pace: pace,
	}, c.run)
}

// Estimate returns about how long Measure takes, in a process of its own.
func (c Case) Estimate(window time.Duration) time.Duration {
	const process, startAndStop = 40 * time.Millisecond, 15 * us
	window *= time.Duration(c.stretch)
	return process + load.WarmUp(window, c.N, c.Work) + window + time.Duration(c.N)*(startAndStop+c.Work)
}
