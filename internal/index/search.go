package index

import "github.com/autosynch/monitors/internal/formula"

// NeedsSearch reports whether OldestDue has anything to do. It has if a waiter is old enough,
// and also while there are tables, since their journals must be read before they overflow.
func (s *Set) NeedsSearch(before Arrival) bool {
	return !s.waiters.Empty() && (s.waiters.Head.Owner.Arrival < before || !s.entries.tables.Empty())
}

// OldestDue returns the oldest waiter that is due and arrived before the given one, or nil.
// A waiter is due if its predicate holds or panics. sure is set if it is known to hold;
// otherwise Evaluate tells.
//
// If nobody is due and before is Nobody, the tally has an alarm no later than the moment
// at which time alone makes somebody due.
//
// OldestDue catches no panic of a tag's expression, because that would slow every search.
// It leaves s sound, and the caller must then set Careful and search again.
func (s *Set) OldestDue(before Arrival) (_ *Waiter, sure bool) {
	switch {
	case s.Careful:
		return s.scanCarefully(before), false
	case !s.indexed:
		for n := s.waiters.Head; n != nil && n.Owner.Arrival < before; n = n.Next {
			if n.Owner.Predicate.Holds(s.state, s.tally) {
				return n.Owner, true
			}
		}
		return nil, false
	}
	s.epoch++
	best := match{before: before}
	if !s.entries.tables.Empty() {
		s.followTables()
		best.consider(s.dueEntry())
		s.expectExpiry()
	}
	for n := s.active.Head; n != nil && best.waiter != s.waiters.Head.Owner; {
		ix := n.Owner
		n = n.Next
		// Unless there are clauses or times, this is all that dueIn would do.
		if b := s.oldestTrueTag(ix); s.clauses.Count > 0 || ix.expr.Timed {
			best.consider(s.dueIn(ix, best.before))
		} else if b != nil {
			best.consider(&b.queue, true)
		}
	}
	if s.polled.Len() > 0 && best.waiter != s.waiters.Head.Owner {
		for b, at := s.nextPolled(0, best.before); b != nil; b, at = s.nextPolled(at, best.before) {
			best.consider(&b.queue, true)
		}
	}
	return best.waiter, best.sure
}

// A match is the oldest waiter that a search has found due so far.
type match struct {
	waiter *Waiter
	before Arrival // only older ones are of interest
	sure   bool
}

// consider takes the first waiter of q, which is due, if that is older. q may be nil.
func (m *match) consider(q *queue, holds bool) {
	if q != nil && q.Head.Owner.Arrival < m.before {
		*m = match{q.Head.Owner, q.Head.Owner.Arrival, holds && isFirstConjunction(q)}
	}
}

// isFirstConjunction reports whether q is the first conjunction of its first waiter. If so,
// and it holds, Go's order evaluates nothing else, so the predicate cannot panic.
func isFirstConjunction(q *queue) bool { return q.Head == &q.Head.Owner.links[0].node }

// dueIn returns the queue of ix whose first waiter is the oldest that is due, provided
// that this waiter arrived before the given one. sure is as for confirm.
func (s *Set) dueIn(ix *index, before Arrival) (q *queue, sure bool) {
	for b := s.oldestTrueTag(ix); b != nil && b.oldest < before; b = s.oldestTrueTag(ix) {
		if q, sure = s.confirm(b); q != nil {
			return q, sure
		}
	}
	switch {
	case ix.expr.Timed:
		if at, ok := ix.nextDeadline(); ok {
			s.tally.Expect(at)
		}
	case ix.expr.Tag == formula.NoneTag:
		s.promote(ix)
	}
	return nil, false
}

// scanCarefully is the search that follows a panic. An expression that
// panics leaves no value to look up, so it evaluates the waiters in order.
func (s *Set) scanCarefully(before Arrival) *Waiter {
	s.forgetValues()
	for n := s.waiters.Head; n != nil && n.Owner.Arrival < before; n = n.Next {
		if due, _ := s.examine(n.Owner); due {
			return n.Owner
		}
	}
	return nil
}

// forgetValues begins a careful search. The writes to tables may not have been followed, so
// no entry's value can be trusted.
func (s *Set) forgetValues() {
	s.epoch++
	for t := range s.entries.tables.All() {
		s.entries.markAllChanged(t)
	}
}

// examine reports whether w is due, with its panic, if any. If it is not due, its clauses move to
// tags that are false. So a tag that panics behind a false guard is met only once.
func (s *Set) examine(w *Waiter) (due bool, f *Failure) {
	holds, f := s.Evaluate(w)
	if holds || f != nil {
		return true, f
	}
	if s.indexed {
		for i := range w.Predicate.Conjunctions(false) {
			if c := w.link(i).clause; c != nil {
				s.retag(c, formula.NoneTag)
			}
		}
	}
	return false, nil
}

// EachDue calls release, which must remove the waiter, for every waiter that is due. The
// failure is nil if its predicate holds. EachDue leaves an alarm in the tally as OldestDue
// does, but does not panic.
func (s *Set) EachDue(release func(*Waiter, *Failure)) {
	// If releasing is set, an expression has ended the goroutine in the midst of the last call.
	if !s.indexed || s.releasing || !Succeeds(func() { s.releaseByTag(release) }) {
		s.forgetValues()
		for w := range s.waiters.All() {
			if due, f := s.examine(w); due {
				release(w, f)
			}
		}
	}
	s.releasing, s.cursor = false, nil
	s.polled.Tidy()
}

func (s *Set) releaseByTag(release func(*Waiter, *Failure)) {
	s.releasing = true
	s.epoch++
	// releaseFirst reports whether there was a queue. Only one waiter is released at a time,
	// since the queue may be another's by the time that it is empty.
	releaseFirst := func(q *queue, holds bool) bool {
		if q == nil {
			return false
		}
		var f *Failure
		w := q.Head.Owner
		if !holds || !isFirstConjunction(q) {
			_, f = s.Evaluate(w)
		}
		release(w, f)
		return true
	}
	s.followTables()
	for releaseFirst(s.dueEntry()) {
	}
	for s.cursor = s.active.Head; s.cursor != nil; {
		// If the index goes inactive meanwhile, the cursor has moved on already.
		if n := s.cursor; !releaseFirst(s.dueIn(n.Owner, Nobody)) && s.cursor == n {
			s.cursor = n.Next
		}
	}
	for b, at := s.nextPolled(0, Nobody); b != nil; b, at = s.nextPolled(at, Nobody) {
		for !b.queue.Empty() {
			releaseFirst(&b.queue, true)
		}
	}
	s.expectExpiry()
}

// Evaluate evaluates the predicate of w in Go's order. It uses what the search that found
// w has read, so the state must not have changed since.
func (s *Set) Evaluate(w *Waiter) (holds bool, f *Failure) {
	if w.Failure != nil {
		return false, w.Failure
	}
	// The failure stays in w only if the expression ends the goroutine. The search that is
	// made on that goroutine's way out then need not call the expression again.
	Catch(&w.Failure, func() { holds = s.recall(w.Predicate) })
	f, w.Failure = w.Failure, nil
	return holds, f
}

func (s *Set) recall(p formula.Formula) bool {
	if !s.indexed {
		return p.Holds(s.state, s.tally)
	}
	holds := s.recallLiteral(p.Left())
	if !p.IsPair() || holds != p.IsConjunction() {
		return holds
	}
	return s.recallLiteral(p.Right())
}

func (s *Set) recallLiteral(l formula.Literal) bool {
	if l.Expr == nil {
		group, negated := l.Group()
		return s.recall(group) != negated
	}
	ix := s.useIndex(l.Expr)
	ix.users-- // The waiter's own use keeps it.
	return s.holds(ix, l)
}
