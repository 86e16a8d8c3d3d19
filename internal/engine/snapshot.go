package engine

import (
	"slices"
	"time"

	"github.com/autosynch/monitors/internal/formula"
)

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
}

// A WaiterInfo has the fields of autosynch.WaiterInfo.
type WaiterInfo struct {
	Predicate    string
	Values       []string
	Observer     bool
	Waited       time.Duration
	WaitedLonger bool
	CallSite     string
}

func (m *core) stats() (s Stats) {
	if q := m.waits; q != nil {
		s = q.stats
		s.Waiting = q.waiters.Len() + q.observers.Len()
	}
	s.Evaluations = m.evaluations
	return s
}

func (m *core) snapshot(s formula.State) Snapshot {
	m.lock()
	defer m.exitUnchanged()
	q := m.waitState(s)
	q.timed = true
	snapshot := Snapshot{Name: q.name, Stats: m.stats()}
	now, values := time.Now(), make(map[*formula.Expr]string)
	for _, c := range []*room{&q.waiters, &q.observers} {
		for w := range c.All() {
			info := waiterOf(w).describe(s, now, values)
			info.Observer = c == &q.observers
			snapshot.Waiters = append(snapshot.Waiters, info)
		}
	}
	return snapshot
}

// describe caches the text for each expression in values.
func (w *waiter) describe(s formula.State, now time.Time, values map[*formula.Expr]string) (info WaiterInfo) {
	x := w.extras()
	if x.since.IsZero() {
		x.since, x.sinceSeen = now, true
	}
	info.Waited, info.WaitedLonger, info.CallSite = now.Sub(x.since), x.sinceSeen, x.site.String()
	info.Predicate = w.Predicate().Describe(func(e *formula.Expr) {
		text, ok := values[e]
		if !ok {
			text = e.Describe() + " = " + e.FormatCurrent(s)
			values[e] = text
		}
		if !slices.Contains(info.Values, text) {
			info.Values = append(info.Values, text)
		}
	})
	return info
}
