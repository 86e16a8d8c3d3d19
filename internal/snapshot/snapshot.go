// Package snapshot holds what monitors and mutexes report of their waiters, and
// takes such a report within a deadline.
//
// Snapshot, Stats and WaiterInfo mirror the types of package autosynch, which the engines
// cannot import. A Trace is the part of a waiter that records when and where it began to
// wait. Ask and Attempt take a snapshot on another goroutine, so that the caller can give
// up on a lock that is never released.
package snapshot

import "time"

// Stats has the fields of autosynch.Stats.
type Stats struct {
	Waiting                                                   int
	Waits, Wakeups, FutileWakeups, Cancellations, Evaluations uint64
}

// A Snapshot has the fields of autosynch.Snapshot.
type Snapshot struct {
	Name    string
	Stats   Stats
	Waiters []WaiterInfo
	Holders []string
}

// A WaiterInfo has the fields of autosynch.WaiterInfo.
type WaiterInfo struct {
	Predicate    string
	Values       []string
	Observer     bool
	Waited       time.Duration
	WaitedLonger bool
	CallSite     string
	Due          bool
}

// An Extender is a monitor's state that has something to add to its snapshot, such as
// a queue's open channels. The monitor calls it while it is locked for the snapshot.
// Entering again to read the state would not do, since leaving serves whoever is due.
//
// Only this module's types can implement it, because Snapshot is internal.
type Extender interface {
	// ExtendSnapshot must not change the state.
	ExtendSnapshot(s *Snapshot)
}
