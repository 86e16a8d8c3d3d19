// Package snapshot holds what monitors and mutexes report of their waiters, and
// takes such a report within a deadline.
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
