package index

import (
	"cmp"

	"github.com/autosynch/monitors/internal/container"
	"github.com/autosynch/monitors/internal/formula"
)

// OldestDue returns the oldest waiter that arrived before the given one and
// whose predicate holds or panics, or nil. sure is set if it is known to hold;
// otherwise Evaluate tells.
//
// If there is none and before is Nobody, the tally has an alarm no
// later than the moment at which time alone makes one due.
func (c *Set) OldestDue(before Arrival) (found *Waiter, sure bool) {
	if !c.indexed {
		return c.scanOldest(before)
	}
	best := before
	consider := func(q *container.List[Waiter]) {
		if q != nil && headArrival(q) < best {
			found, best, sure = q.Head.Owner, headArrival(q), isFirstConjunction(q.Head)
		}
	}
	if !c.watches.Empty() {
		c.expire()
		consider(c.dueEntry())
		c.expectExpiry()
	}
	for at := 0; c.polled.Len() > 0; {
		var q *container.List[Waiter]
		q, at = c.nextPolled(at, best)
		if q == nil {
			break
		}
		consider(q)
	}
	eldest := c.Eldest()
	for c.cursor = c.active.Head; c.cursor != nil && found != eldest; {
		ix := c.cursor.Owner
		c.cursor = c.cursor.Next
		consider(c.dueIn(ix, best))
	}
	if c.failure != nil {
		found, sure = c.recallOldest(before), false
	}
	c.endCall()
	return found, sure
}

// isFirstConjunction reports whether n is the link of its waiter's first
// conjunction. If that holds, Go's order evaluates nothing else.
func isFirstConjunction(n *container.Node[Waiter]) bool { return n == &n.Owner.links[0].node }

// recallOldest is the search after a panic, which leaves no value to look up.
func (c *Set) recallOldest(before Arrival) *Waiter {
	for n := c.waiters.Head; n != nil && n.Owner.arrival < before; n = n.Next {
		if holds, f := c.recallFormula(n.Owner.predicate); holds || f != nil {
			return n.Owner
		}
	}
	return nil
}

func (c *Set) scanOldest(before Arrival) (w *Waiter, sure bool) {
	evaluating := true
	defer func() {
		if evaluating {
			_ = recover()
		}
	}()
	for n := c.waiters.Head; n != nil && n.Owner.arrival < before; n = n.Next {
		w = n.Owner
		if w.predicate.Holds(c.state, c.tally) {
			evaluating = false
			return w, true
		}
	}
	evaluating = false
	return nil, false
}

// EachDue calls release, which must remove the waiter, for every waiter whose
// predicate holds or panics. The failure is nil if it holds. It leaves an alarm
// in the tally as OldestDue does.
func (c *Set) EachDue(release func(*Waiter, *Failure)) {
	if !c.indexed {
		for w := range c.waiters.All() {
			if holds, f := c.Evaluate(w); holds || f != nil {
				release(w, f)
			}
		}
		return
	}
	c.releasing = true
	c.expire()
	for q := c.dueEntry(); q != nil; q = c.dueEntry() {
		c.releaseQueue(q, release)
	}
	for q, at := c.nextPolled(0, Nobody); q != nil; q, at = c.nextPolled(at, Nobody) {
		c.releaseQueue(q, release)
	}
	for c.cursor = c.active.Head; c.cursor != nil; {
		ix := c.cursor.Owner
		c.cursor = c.cursor.Next
		for q := c.dueIn(ix, Nobody); q != nil; q = c.dueIn(ix, Nobody) {
			c.releaseQueue(q, release)
		}
	}
	c.expectExpiry()
	c.releasing = false
	if c.polledGaps {
		c.tidyPolled()
	}
	c.endCall()
}

func (c *Set) releaseQueue(q *container.List[Waiter], release func(*Waiter, *Failure)) {
	suspected := c.failure
	for c.failure = nil; !q.Empty(); {
		w := q.Head.Owner
		if suspected == nil && isFirstConjunction(q.Head) {
			release(w, nil)
			continue
		}
		// Only w's own order of evaluation can tell whether it meets a panic.
		holds, f := c.recallFormula(w.predicate)
		if !holds && f == nil {
			f = suspected // The expression is erratic. Report what was seen.
		}
		release(w, f)
	}
}

// dueIn returns the queue of ix whose first waiter is the oldest that is due,
// provided that it arrived before the given one. If it sets c.failure, the queue
// is any that is due.
func (c *Set) dueIn(ix *index, before Arrival) *container.List[Waiter] {
	for !ix.active.Empty() {
		if b := ix.only(); b != nil && b.oldest >= before {
			return nil
		}
		b, f := c.oldestTrueTag(ix)
		switch {
		case b == nil:
			if c.clauses.Count > 0 {
				c.promote(ix)
			}
			return nil
		case f == nil && b.oldest >= before:
			return nil
		case f == nil && b.clauses == nil:
			return &b.queue
		}
		if q := c.confirm(b, f); q != nil {
			return q
		}
	}
	return nil
}

// confirm returns the queue of the oldest waiter of b, whose tag holds or gave f.
// If the rest of that conjunction is false, it files it elsewhere and returns nil.
func (c *Set) confirm(b *bucket, f *Failure) *container.List[Waiter] {
	q := &b.queue
	if headArrival(q) != b.oldest {
		cl := b.oldestClause()
		moved, failure := c.retag(cl, formula.NoneTag)
		if moved {
			return nil
		}
		q, f = &cl.queue, cmp.Or(failure, f)
	}
	if f != nil {
		c.failure = f
	}
	return q
}

// promote gives a clause that fell back on a false Func the chance of a real
// tag again. Otherwise Funcs made for each wait would gather in the active
// list, where the paper's fixed tags would have kept them out.
func (c *Set) promote(ix *index) {
	if ix.expr.Tag != formula.NoneTag {
		return
	}
	if cl := ix.active.Head.Owner.oldestClause(); cl != nil {
		c.retag(cl, formula.ThresholdTag)
	}
}
