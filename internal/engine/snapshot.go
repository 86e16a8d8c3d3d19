package engine

import (
	"slices"
	"time"

	"github.com/autosynch/monitors/internal/formula"
	"github.com/autosynch/monitors/internal/snapshot"
)

func (m *core) stats() (s snapshot.Stats) {
	if q := m.waits; q != nil {
		s = q.stats
		s.Waiting = q.waiters.Len() + q.observers.Len()
	}
	s.Evaluations = m.tally.Evaluations
	return s
}

func (m *core) snapshot(s formula.State) snapshot.Snapshot {
	m.lock()
	defer m.exitUnchanged()
	q := m.waitState(s)
	q.timed = true
	all := snapshot.Snapshot{Name: q.name, Stats: m.stats()}
	now := time.Now()
	texts := descriptions{s, make(map[formula.Formula]description), make(map[*formula.Expr]string)}
	for _, r := range []*room{&q.waiters, &q.observers} {
		for member := range r.All() {
			w := waiterOf(member)
			info := w.extras().Info(now)
			info.Observer = r == &q.observers
			d := texts.of(w)
			info.Predicate, info.Values = d.predicate, slices.Clone(d.values)
			all.Waiters = append(all.Waiters, info)
		}
	}
	return all
}

type description struct {
	predicate string
	values    []string
}

// descriptions formats each predicate and expression of a snapshot once.
type descriptions struct {
	state      formula.State
	predicates map[formula.Formula]description
	values     map[*formula.Expr]string
}

func (ds descriptions) of(w *waiter) description {
	if w.served {
		if text, ok := w.extra.request.describe(); ok {
			return description{predicate: text}
		}
	}
	d, ok := ds.predicates[w.Predicate()]
	if !ok {
		seen := make(map[string]bool)
		d.predicate = w.Predicate().Describe(func(e *formula.Expr) {
			if text := ds.value(e); !seen[text] {
				seen[text], d.values = true, append(d.values, text)
			}
		})
		ds.predicates[w.Predicate()] = d
	}
	return d
}

func (ds descriptions) value(e *formula.Expr) string {
	text, ok := ds.values[e]
	if !ok {
		text = e.Describe() + " = " + e.FormatCurrent(ds.state)
		ds.values[e] = text
	}
	return text
}
