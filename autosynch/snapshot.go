package autosynch

import (
	"fmt"
	"strings"
	"time"

	"github.com/autosynch/monitors/internal/engine"
)

// A Snapshot shows who was waiting in a monitor at one moment, and for what.
// Its texts are for people, and their wording may change.
type Snapshot struct {
	Name    string // given by [WithName]
	Stats   Stats
	Waiters []WaiterInfo // longest waiting first, then the observers likewise
}

// A WaiterInfo describes one waiter in a [Snapshot].
type WaiterInfo struct {
	// Predicate is in Go syntax, such as "items >= 48 || closed". An expression
	// without a name is shown by the file and line of its function. A
	// [Request] that describes itself has its own words here, and no Values.
	Predicate string
	// Values has each expression of Predicate with its value, such as "items = 12".
	Values []string
	// Observer is set for [Monitor.Observe] and [Monitor.Notify].
	Observer bool
	// Waited is how long it has waited. If WaitedLonger is set, the wait began
	// before the monitor kept time, and Waited counts from the first snapshot.
	Waited       time.Duration
	WaitedLonger bool
	// CallSite is the file and line of the call into this library. It is empty
	// unless [RecordCallSites] or [WithChecks] was on when the wait began.
	CallSite string
}

// Snapshot describes the monitor's waiters. It enters the monitor for a time
// proportional to their number, evaluates their expressions, and formats keys
// and values with [fmt]; a String method of theirs must not enter the monitor.
//
// Reading the clock would slow down every wait, so a monitor keeps time only
// if it was made with an [Option], or from its first Snapshot on.
func (m *Monitor[S]) Snapshot() Snapshot { return snapshotOf(m.engine.Snapshot()) }

func snapshotOf(from engine.Snapshot) Snapshot {
	s := Snapshot{Name: from.Name, Stats: Stats(from.Stats)}
	for _, w := range from.Waiters {
		s.Waiters = append(s.Waiters, WaiterInfo(w))
	}
	return s
}

// String returns the snapshot with one line for each waiter.
func (s Snapshot) String() string {
	var b strings.Builder
	if s.Name != "" {
		b.WriteString(s.Name + ": ")
	}
	fmt.Fprintf(&b, "%d waiting", len(s.Waiters))
	for _, w := range s.Waiters {
		verb, bound := "waits", ""
		if w.Observer {
			verb = "observes"
		}
		if w.WaitedLonger {
			bound = "over "
		}
		if len(w.Values) == 0 { // It describes itself.
			fmt.Fprintf(&b, "\n  %s, for %s%v", w.Predicate, bound, w.Waited)
		} else {
			fmt.Fprintf(&b, "\n  %s %s (%s) for %s%v", verb, w.Predicate, strings.Join(w.Values, ", "), bound, w.Waited)
		}
		if w.CallSite != "" {
			b.WriteString(" at " + w.CallSite)
		}
	}
	return b.String()
}

// RecordCallSites sets whether waits that begin from now on, in any monitor,
// record their call site and starting time for a [Snapshot]. It is off at
// first. While it is on, each call that has to wait takes a stack trace.
func RecordCallSites(on bool) { engine.RecordCallSites(on) }
