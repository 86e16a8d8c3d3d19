package autosynch

// A failure is a panic of an expression, caught in the goroutine that happened
// to evaluate it.
type failure struct{ value any }

// catch, when deferred, turns a panic into c.failure.
func (c *manager) catch() {
	if r := recover(); r != nil {
		c.failure = &failure{r}
	}
}

// isFalse reports whether l evaluates to false without panicking.
func (c *manager) isFalse(l literal) bool {
	defer c.catch()
	return !formula{first: l.atom, firstKey: l.key}.holds(c.state, c.evaluations)
}

// isAsleep reports whether w's predicate evaluates to false without panicking.
func (c *manager) isAsleep(w *waiter) bool {
	defer c.catch()
	return !w.predicate.holds(c.state, c.evaluations)
}

// oldestDue returns the oldest waiter whose predicate holds or panics, or nil.
// A panic is dropped: the waiter meets it when it evaluates for itself.
func (c *manager) oldestDue() (found *waiter) {
	if !c.indexed {
		return c.scanOldest()
	}
	best := nobody
	if !c.watches.empty() {
		if q := c.dueEntry(); q != nil {
			found, best = q.head.owner, headArrival(q)
		}
	}
	eldest := c.waiters.head.owner
	for c.cursor = c.active.head; c.cursor != nil && found != eldest; {
		ix := c.cursor.owner
		c.cursor = c.cursor.next
		if q := c.dueIn(ix, best); q != nil {
			found, best = q.head.owner, headArrival(q)
		}
	}
	c.failure = nil
	return found
}

func (c *manager) scanOldest() (w *waiter) {
	evaluating := true
	defer func() {
		if evaluating {
			_ = recover()
		}
	}()
	for n := c.waiters.head; n != nil; n = n.next {
		if w = n.owner; w.predicate.holds(c.state, c.evaluations) {
			evaluating = false
			return w
		}
	}
	evaluating = false
	return nil
}

// eachDue calls release, which must remove the waiter, for every waiter whose
// predicate holds or panics. The failure is nil if it holds.
func (c *manager) eachDue(release func(*waiter, *failure)) {
	if !c.indexed {
		for n := c.waiters.head; n != nil; {
			w := n.owner
			n = n.next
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
	for c.cursor = c.active.head; c.cursor != nil; {
		ix := c.cursor.owner
		c.cursor = c.cursor.next
		for q := c.dueIn(ix, nobody); q != nil; q = c.dueIn(ix, nobody) {
			c.releaseQueue(q, release)
		}
	}
	c.failure = nil
}

func (c *manager) releaseQueue(q *list[waiter], release func(*waiter, *failure)) {
	for !q.empty() {
		w := q.head.owner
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
func (c *manager) dueIn(ix *index, before arrival) *list[waiter] {
	for !ix.active.empty() {
		if b := ix.only(); b != nil && b.oldest >= before {
			return nil
		}
		b := c.oldestTrueTag(ix)
		if b == nil {
			if c.clauses.count > 0 {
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
func (c *manager) confirm(b *bucket) *list[waiter] {
	if headArrival(&b.queue) == b.oldest {
		return &b.queue
	}
	cl := b.oldestClause()
	if c.retag(cl, noneTag) {
		return nil
	}
	return &cl.queue
}

// promote gives a clause that fell back on a false Func the chance of a real
// tag again. Otherwise Funcs made for each wait would gather in the active
// list, where the paper's fixed tags would have kept them out.
func (c *manager) promote(ix *index) {
	if ix.expr.tag != noneTag {
		return
	}
	if cl := ix.active.head.owner.oldestClause(); cl != nil {
		c.retag(cl, thresholdTag)
	}
}

// oldestTrueTag evaluates the expression of ix, once, and returns the bucket
// with the oldest waiter whose tag holds. If it panics, every tag counts as true,
// and any will do: those waiters are due to panic, which has no order.
func (c *manager) oldestTrueTag(ix *index) (found *bucket) {
	evaluating := true
	defer func() {
		if evaluating {
			c.failure = &failure{recover()}
			found = ix.active.head.owner
		}
	}()
	*c.evaluations++
	if e := ix.expr; e.read == nil {
		found = e.typed.search(c.state, ix)
	} else if ordinal, nan := e.read(c.state); nan {
		found = ix.oldest(&probe{against: againstNaN})
	} else if b := ix.only(); b == nil {
		found = ix.oldest(&probe{word: ordinal})
	} else if b.accepts&compareOrdinals(ordinal, b.key) != 0 {
		found = b
	}
	evaluating = false
	return found
}
