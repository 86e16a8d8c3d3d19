package autosynch

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"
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
	// without a name is shown by the file and line of its function.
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
func (m *Monitor[S]) Snapshot() Snapshot { return m.core.snapshot(&m.state) }

func (m *core) snapshot(s statePointer) Snapshot {
	m.lock()
	defer m.exitUnchanged()
	q := m.waitState(s)
	q.timed = true
	snapshot := Snapshot{Name: q.name, Stats: m.stats()}
	now, values := time.Now(), make(map[*expr]string)
	for _, c := range []*manager{&q.waiters, &q.observers} {
		for n := c.waiters.head; n != nil; n = n.next {
			info := n.owner.describe(s, now, values)
			info.Observer = c == &q.observers
			snapshot.Waiters = append(snapshot.Waiters, info)
		}
	}
	return snapshot
}

// describe caches the text for each expression in values.
func (w *waiter) describe(s statePointer, now time.Time, values map[*expr]string) (info WaiterInfo) {
	x := w.extras()
	if x.since.IsZero() {
		x.since, x.sinceSeen = now, true
	}
	info.Waited, info.WaitedLonger, info.CallSite = now.Sub(x.since), x.sinceSeen, x.site.String()
	info.Predicate = w.predicate.describe(func(e *expr) {
		text, ok := values[e]
		if !ok {
			text = e.describe() + " = " + e.formatCurrent(s)
			values[e] = text
		}
		if !slices.Contains(info.Values, text) {
			info.Values = append(info.Values, text)
		}
	})
	return info
}

func (e *expr) formatCurrent(s statePointer) (text string) {
	defer func() {
		if r := recover(); r != nil {
			text = fmt.Sprintf("<panic: %v>", r)
		}
	}()
	if e.tag == noneTag {
		ordinal, _ := e.read(s)
		return strconv.FormatBool(ordinal == boolOrdinal(true))
	}
	return e.typed.formatCurrent(s)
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
		fmt.Fprintf(&b, "\n  %s %s (%s) for %s%v", verb, w.Predicate, strings.Join(w.Values, ", "), bound, w.Waited)
		if w.CallSite != "" {
			b.WriteString(" at " + w.CallSite)
		}
	}
	return b.String()
}
