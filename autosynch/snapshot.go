package autosynch

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/autosynch/monitors/internal/check"
	"github.com/autosynch/monitors/internal/errs"
	"github.com/autosynch/monitors/internal/snapshot"
)

// A Snapshot shows who was waiting in a monitor at one moment, and for what.
// Its texts are for people, and their wording may change.
type Snapshot struct {
	Name    string // given by [WithName]
	Stats   Stats
	Waiters []WaiterInfo // longest waiting first, then the observers likewise

	// Held is set if [SnapshotContext] gave up. Only Holders is then filled in.
	Held bool
	// Holders has the call site of each holder, and in checking mode its goroutine.
	//
	// A type that lends resources or keys lists the borrowers that have not given them
	// back, oldest first and with ages, if [RecordCallSites] or checking mode was on when
	// they borrowed. A type that lends permits does the same, in checking mode only.
	//
	// Also in checking mode only, a monitor or a mutex lists who holds its lock, if the
	// snapshot shared the lock with readers or could not get it.
	Holders []string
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
	// unless [RecordCallSites] or a checking mode was on when the wait began.
	CallSite string
	// Due is set if its condition held when the snapshot was taken, although it was
	// asleep and no wake-up was under way. If that lasts, the condition reads something
	// that changed without the lock; on a mutex, that change lacks a Recheck.
	Due bool
}

// Snapshot describes the monitor's waiters. It enters the monitor for a time
// proportional to their number, evaluates their expressions, and formats keys
// and values with [fmt]; a String method of theirs must not enter the monitor.
// A pointer in them is shown as its address, and never followed.
//
// It changes nothing and wakes nobody, not even a waiter that is due.
//
// Reading the clock would slow down every wait, so a monitor records when waits begin
// only if it was made with an [Option], or from its first Snapshot on.
func (m *Monitor[S]) Snapshot() Snapshot { return snapshotOf(m.engine.Snapshot()) }

// SnapshotContext returns source.Snapshot(), for a monitor, a mutex or a
// ready-made type. If ctx ends first, as when somebody never leaves, it returns
// ctx.Err() and a Snapshot that has Held set and, in checking mode, names the holder.
//
// Entering cannot be cancelled, so another goroutine takes the snapshot, and lives
// until it has got in. Each source has at most one such goroutine, however many calls
// give up. A call waits for at most one earlier snapshot, and then for its own.
// While that goroutine is blocked, the clock of a [testing/synctest] bubble
// stands still.
func SnapshotContext[T any, P interface {
	*T
	Snapshot() Snapshot
}](ctx context.Context, source P) (Snapshot, error) {
	if source == nil {
		panic("autosynch: SnapshotContext of a nil pointer")
	}
	errs.MustBeContext(ctx, "autosynch")
	if err := ctx.Err(); err != nil {
		return Snapshot{Held: true}, err
	}
	attempt := snapshot.Ask(source, source.Snapshot)
	if held := attempt.Wait(ctx); held != nil {
		return Snapshot{Held: true, Holders: held.Holders}, ctx.Err()
	}
	if !attempt.Returned {
		panic(cmp.Or[any](attempt.Panic, "autosynch: Snapshot called runtime.Goexit or panic(nil)"))
	}
	return attempt.Result.clone(), nil
}

// clone returns a copy of s that shares no slice with it.
func (s Snapshot) clone() Snapshot {
	s.Waiters, s.Holders = slices.Clone(s.Waiters), slices.Clone(s.Holders)
	for i, w := range s.Waiters {
		s.Waiters[i].Values = slices.Clone(w.Values)
	}
	return s
}

func snapshotOf(from snapshot.Snapshot) Snapshot {
	s := Snapshot{Name: from.Name, Stats: Stats(from.Stats), Holders: from.Holders}
	for _, w := range from.Waiters {
		s.Waiters = append(s.Waiters, WaiterInfo(w))
	}
	return s
}

// String returns the snapshot with one line for each holder and waiter, and times rounded.
func (s Snapshot) String() string {
	var b strings.Builder
	if s.Name != "" {
		b.WriteString(s.Name + ": ")
	}
	if s.Held {
		b.WriteString("held; its waiters are unknown")
	} else {
		fmt.Fprintf(&b, "%d waiting", len(s.Waiters))
	}
	for _, holder := range s.Holders {
		b.WriteString("\n  held by " + holder)
	}
	for _, w := range s.Waiters {
		verb, bound := "waits", ""
		if w.Observer {
			verb = "observes"
		}
		if w.WaitedLonger {
			bound = "over "
		}
		if len(w.Values) == 0 { // It describes itself.
			fmt.Fprintf(&b, "\n  %s, for %s%v", w.Predicate, bound, check.Round(w.Waited))
		} else {
			fmt.Fprintf(&b, "\n  %s %s (%s) for %s%v", verb, w.Predicate, strings.Join(w.Values, ", "), bound, check.Round(w.Waited))
		}
		if w.Due {
			b.WriteString(", asleep although due")
		}
		if w.CallSite != "" {
			b.WriteString(" at " + w.CallSite)
		}
	}
	return b.String()
}

// RecordCallSites sets whether waits that begin from now on, in any monitor,
// record their call site and starting time for a [Snapshot]. So do the leases and
// keys that the types of package structures lend, which a Snapshot then lists as
// Holders. It is off at first. While it is on, each of these takes a stack trace.
func RecordCallSites(on bool) { check.RecordCallSites(on) }
