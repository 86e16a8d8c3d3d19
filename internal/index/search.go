package index

import (
	"github.com/autosynch/monitors/internal/container"
	"github.com/autosynch/monitors/internal/formula"
)

// A Failure is a panic of an expression, caught in the goroutine that happened
// to evaluate it.
type Failure struct{ Value any }

// catch, when deferred, turns a panic into c.failure.
func (c *Set) catch() {
	if r := recover(); r != nil {
		c.failure = &Failure{r}
	}
}

// isFalse reports whether l evaluates to false without panicking.
func (c *Set) isFalse(l formula.Literal) bool {
	defer c.catch()
	return !l.Formula().Holds(c.state, c.evaluations)
}

// isAsleep reports whether w's predicate evaluates to false without panicking.
func (c *Set) isAsleep(w *Waiter) bool {
	defer c.catch()
	return !w.predicate.Holds(c.state, c.evaluations)
}

// OldestDue returns the oldest waiter whose predicate holds or panics, or nil.
// A panic is dropped: the waiter meets it when it evaluates for itself.
func (c *Set) OldestDue() (found *Waiter) {
	if !c.indexed {
		return c.scanOldest()
	}
	best := nobody
	if !c.watches.Empty() {
		if q := c.dueEntry(); q != nil {
			found, best = q.Head.Owner, headArrival(q)
		}
	}
	eldest := c.waiters.Head.Owner
	for c.cursor = c.active.Head; c.cursor != nil && found != eldest; {
		ix := c.cursor.Owner
		c.cursor = c.cursor.Next
		if q := c.dueIn(ix, best); q != nil {
			found, best = q.Head.Owner, headArrival(q)
		}
	}
	c.failure = nil
	return found
}

func (c *Set) scanOldest() (w *Waiter) {
	evaluating := true
	defer func() {
		if evaluating {
			_ = recover()
		}
	}()
	for n := c.waiters.Head; n != nil; n = n.Next {
		if w = n.Owner; w.predicate.Holds(c.state, c.evaluations) {
			evaluating = false
			return w
		}
	}
	evaluating = false
	return nil
}

// EachDue calls release, which must remove the waiter, for every waiter whose
// predicate holds or panics. The failure is nil if it holds.
func (c *Set) EachDue(release func(*Waiter, *Failure)) {
	if !c.indexed {
		for n := c.waiters.Head; n != nil; {
			w := n.Owner
			n = n.Next
			if !c.isAsleep(w) {
				release(w, c.failure)
				c.failure = nil
			}
		}
		return
	}
	for q := c.dueEntry(); q != nil; q = c.dueEntry() {
		c.releaseQueue(q, release)
	}
	for c.cursor = c.active.Head; c.cursor != nil; {
		ix := c.cursor.Owner
		c.cursor = c.cursor.Next
		for q := c.dueIn(ix, nobody); q != nil; q = c.dueIn(ix, nobody) {
			c.releaseQueue(q, release)
		}
	}
	c.failure = nil
}

func (c *Set) releaseQueue(q *container.List[Waiter], release func(*Waiter, *Failure)) {
	for !q.Empty() {
		w := q.Head.Owner
		suspected := c.failure
		if suspected == nil {
			release(w, nil)
			continue
		}
		// Something panicked in this search. Only w's own order of evaluation
		// can tell whether that concerns w.
		if c.failure = nil; c.isAsleep(w) {
			c.failure = suspected // The expression is erratic. Report what was seen.
		}
		release(w, c.failure)
		c.failure = suspected
	}
}

// dueIn returns the queue of ix whose first waiter is the oldest that is due,
// provided that it arrived before the given one.
func (c *Set) dueIn(ix *index, before Arrival) *container.List[Waiter] {
	for !ix.active.Empty() {
		if b := ix.only(); b != nil && b.oldest >= before {
			return nil
		}
		b := c.oldestTrueTag(ix)
		if b == nil {
			if c.clauses.Count > 0 {
				c.promote(ix)
			}
			return nil
		}
		if b.oldest >= before {
			return nil
		}
		if b.clauses == nil {
			return &b.queue
		}
		if q := c.confirm(b); q != nil {
			return q
		}
	}
	return nil
}

// confirm returns the queue of the oldest waiter of b, whose tag holds. If the
// rest of that conjunction is false, it files it elsewhere and returns nil.
func (c *Set) confirm(b *bucket) *container.List[Waiter] {
	if headArrival(&b.queue) == b.oldest {
		return &b.queue
	}
	cl := b.oldestClause()
	if c.retag(cl, formula.NoneTag) {
		return nil
	}
	return &cl.queue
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

// oldestTrueTag evaluates the expression of ix, once, and returns the bucket
// with the oldest waiter whose tag holds. If it panics, every tag counts as true,
// and any will do: those waiters are due to panic, which has no order.
func (c *Set) oldestTrueTag(ix *index) (found *bucket) {
	evaluating := true
	defer func() {
		if evaluating {
			c.failure = &Failure{recover()}
			found = ix.active.Head.Owner
		}
	}()
	*c.evaluations++
	if e := ix.expr; e.Read == nil {
		var hash uint64
		ix.cell, hash = e.Load(c.state, ix.cell)
		defer ix.cell.Clear()
		found = ix.oldest(&probe{word: hash, cell: ix.cell})
	} else if ordinal, nan := e.Read(c.state); nan {
		found = ix.oldest(&probe{nan: true})
	} else if b := ix.only(); b == nil {
		found = ix.oldest(&probe{word: ordinal})
	} else if b.accepts&formula.CompareOrdinals(ordinal, b.key) != 0 {
		found = b
	}
	evaluating = false
	return found
}

// FirstTrue returns the oldest waiter whose predicate holds, or nil. It is for
// checks: it trusts no index, and its evaluations are not counted.
func (c *Set) FirstTrue() *Waiter {
	counted := *c.evaluations
	defer func() { *c.evaluations, c.failure = counted, nil }()
	for w := range c.All() {
		if c.failure = nil; !c.isAsleep(w) && c.failure == nil {
			return w
		}
	}
	return nil
}
