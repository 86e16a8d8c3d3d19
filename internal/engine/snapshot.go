package engine

import (
	"maps"
	"slices"
	"time"

	"github.com/autosynch/monitors/internal/check"
	"github.com/autosynch/monitors/internal/formula"
	"github.com/autosynch/monitors/internal/index"
	"github.com/autosynch/monitors/internal/snapshot"
	"github.com/autosynch/monitors/internal/values"
)

func (m *core) stats() (s snapshot.Stats) {
	if q := m.waits; q != nil {
		s.Waits, s.Wakeups = uint64(m.arrivals)-q.spared, m.wakeups
		s.FutileWakeups, s.Cancellations = q.futileWakeups, q.cancellations
		s.Waiting = q.waiters.Len() + q.observers.Len()
		for l := m.queues; l != nil; l = l.next {
			s.Waiting += l.length
		}
	}
	s.Evaluations = m.tally.Evaluations
	return s
}

// traces reports whether a wait that begins now needs beginTrace.
func (m *core) traces() bool { return m.waits.timed || snapshot.WantsCallSites() }

func (m *core) beginTrace(t *snapshot.Trace) {
	t.Begin(snapshot.WantsCallSites() || m.misuseChecks() != nil)
}

// lockToLook is lock without the search for an oversleeper, which would wake it. A
// snapshot marks it as due instead.
func (m *core) lockToLook() {
	if l := m.misuseChecks(); l != nil {
		defer l.Acquiring(check.Exclusive).Acquired()
	}
	m.lockUnchecked()
}

// snapshot serves nobody and sets no timer.
func (m *core) snapshot(s formula.State) snapshot.Snapshot {
	m.lockToLook()
	defer m.exitUnchanged()
	q := m.waitState(s)
	q.timed = true
	d := describer{s, time.Now(), make(map[formula.Formula]description), make(map[*formula.Expr]string)}
	due := make(map[index.Arrival]bool)
	for s := range m.oversleepers() {
		due[s.arrival] = true
	}
	byArrival := make(map[index.Arrival]snapshot.WaiterInfo)
	for l := m.queues; l != nil; l = l.next {
		for c := l.calls.first; c != nil; c = c.next {
			byArrival[c.arrival] = d.call(c)
		}
	}
	for w := range q.waiters.All() {
		byArrival[w.Arrival()] = d.member(w)
	}
	all := snapshot.Snapshot{Name: q.name, Stats: m.stats()}
	for _, arrival := range slices.Sorted(maps.Keys(byArrival)) {
		info := byArrival[arrival]
		info.Due = due[arrival]
		all.Waiters = append(all.Waiters, info)
	}
	for w := range q.observers.All() {
		info := d.member(w)
		info.Observer, info.Due = true, due[w.Arrival()]
		all.Waiters = append(all.Waiters, info)
	}
	if state, ok := s.(snapshot.Extender); ok {
		state.ExtendSnapshot(&all)
	}
	return all
}

// A describer formats each predicate and expression of a snapshot once.
type describer struct {
	state      formula.State
	now        time.Time
	predicates map[formula.Formula]description
	values     map[*formula.Expr]string
}

type description struct {
	predicate string
	values    []string
}

func (d describer) member(w *index.Waiter) snapshot.WaiterInfo {
	if c, ok := w.Owner.(*call); ok {
		return d.call(c)
	}
	info := waiterOf(w).extras().Info(d.now)
	info.Predicate, info.Values = d.predicate(w.Predicate())
	return info
}

func (d describer) call(c *call) snapshot.WaiterInfo {
	info := c.traced().Info(d.now)
	info.Predicate = values.OrPanic(c.operation.describe)
	if info.Predicate == "" && c.queue.indexed {
		info.Predicate, info.Values = d.predicate(c.filed.Predicate())
	}
	return info
}

func (d describer) predicate(p formula.Formula) (text string, values []string) {
	known, ok := d.predicates[p]
	if !ok {
		known.predicate, ok = p.Words(d.state)
		if !ok {
			seen := make(map[string]bool)
			known.predicate = p.Describe(func(e *formula.Expr) {
				if text := d.value(e); !seen[text] {
					seen[text], known.values = true, append(known.values, text)
				}
			})
		}
		d.predicates[p] = known
	}
	return known.predicate, slices.Clone(known.values)
}

func (d describer) value(e *formula.Expr) string {
	text, ok := d.values[e]
	if !ok {
		text = e.Describe() + " = " + e.FormatCurrent(d.state)
		d.values[e] = text
	}
	return text
}
