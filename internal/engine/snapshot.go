package engine

import (
	"cmp"
	"slices"
	"time"

	"github.com/autosynch/monitors/internal/formula"
	"github.com/autosynch/monitors/internal/snapshot"
	"github.com/autosynch/monitors/internal/values"
)

func (m *core) stats() (s snapshot.Stats) {
	if ws := m.waits; ws != nil {
		s.Waits, s.Wakeups = uint64(m.arrivals)-ws.spared, m.wakeups
		s.FutileWakeups, s.Cancellations = ws.futileWakeups, ws.cancellations
		s.Waiting = ws.waiters.Len() + ws.observers.Len()
		for l := m.queues; l != nil; l = l.next {
			s.Waiting += l.length
		}
	}
	s.Evaluations = m.tally.Evaluations
	return s
}

func (m *core) beginTrace(w *waiter) {
	w.traced().Begin(snapshot.WantsCallSites() || m.misuseChecks() != nil)
}

// snapshot serves nobody and sets no timer.
func (m *core) snapshot(s formula.State) snapshot.Snapshot {
	m.lockToLook()
	defer m.unlock()
	ws := m.waitState(s)
	ws.timed = true
	d := describer{s, time.Now(), make(map[formula.Formula]description), make(map[*formula.Expr]string)}
	due := make(map[*waiter]bool)
	for w := range m.oversleepers() {
		due[w] = true
	}
	var waiters []*waiter
	for l := m.queues; l != nil; l = l.next {
		waiters = slices.AppendSeq(waiters, l.calls.All())
	}
	for w := range ws.waiters.All() {
		waiters = append(waiters, ownerOf(w))
	}
	slices.SortFunc(waiters, func(a, b *waiter) int { return cmp.Compare(a.Arrival, b.Arrival) })
	firstObserver := len(waiters)
	for w := range ws.observers.All() {
		waiters = append(waiters, ownerOf(w))
	}
	all := snapshot.Snapshot{Name: ws.name, Stats: m.stats()}
	for i, w := range waiters {
		info := d.waiter(w)
		info.Observer, info.Due = i >= firstObserver, due[w]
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

func (d describer) waiter(w *waiter) snapshot.WaiterInfo {
	info := w.traced().Info(d.now)
	if w.queue != nil {
		var ahead *waiter
		if n := w.inQueue.Prev; n != nil {
			ahead = n.Owner
		}
		info.Predicate = values.OrPanic(func() string { return w.queue.describe(w, ahead) })
	}
	if info.Predicate == "" && w.InSet() {
		info.Predicate, info.Values = d.predicate(w.Predicate)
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
