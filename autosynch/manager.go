package autosynch

// defaultScanLimit is how many waiters are cheaper to evaluate one by one than
// to index.
const defaultScanLimit = 4

// A manager is the paper's condition manager: it holds waiters and finds those
// whose predicates hold. Its monitor's lock protects it.
//
// While indexed is set, every conjunction of every waiter is filed under one of
// its own comparisons, its tag. A true predicate therefore has a true tag, and
// a search of the true tags cannot miss it.
type manager struct {
	state       statePointer
	evaluations *uint64

	waiters  list[waiter] // oldest first
	count    int
	arrivals arrival

	// indexed is set when count passes scanLimit, until it is zero again.
	indexed   bool
	scanLimit int

	active list[index]  // evaluated on every search
	cursor *node[index] // the next in active that a search will visit

	watches    list[watch]
	stale      list[index]     // table entries to evaluate again
	candidates ageHeap[*index] // table entries that have a true tag

	buckets hashTable[bucket]
	indexes hashTable[index]
	clauses hashTable[clause]

	// inactive holds buckets without waiters, longest idle first. They stay in
	// their trees, so waiting on a recent key again rebalances nothing.
	inactive      list[bucket]
	inactiveCount int

	spareWaiters spares[waiter]
	spareBuckets spares[bucket]
	spareIndexes spares[index]
	spareClauses spares[clause]
	spareWatches spares[watch]
	scratch      []literal

	failure *failure // set if an expression panicked during the search under way
}

// A link is a waiter's place in the queue of one of its conjunctions.
type link struct {
	node   node[waiter]
	bucket *bucket // for a conjunction of one comparison
	clause *clause // for a longer one
}

// add registers a waiter on p as the youngest.
func (c *manager) add(p formula) *waiter {
	w := c.spareWaiters.get()
	c.arrivals++
	w.predicate, w.arrival, w.registered = p, c.arrivals, true
	c.waiters.pushBack(&w.node, w)
	c.count++
	switch {
	case c.indexed && p.second == nil:
		c.fileComparison(w, &w.links[0], p.left())
	case c.indexed:
		c.file(w)
	case c.count > c.scanLimit:
		c.indexed = true
		for n := c.waiters.head; n != nil; n = n.next {
			c.file(n.owner)
		}
	}
	if !c.stale.empty() {
		// Arriving needs no search, so the next exit would pay for all arrivals.
		c.reevaluateStale()
		c.failure = nil
	}
	return w
}

// remove withdraws w, whose record stays valid until recycle.
func (c *manager) remove(w *waiter) {
	if c.indexed {
		c.unlink(&w.links[0])
		if w.predicate.second != nil {
			c.unlinkRest(w)
		}
	}
	c.waiters.remove(&w.node)
	w.registered = false
	if c.count--; c.count == 0 {
		c.indexed = false
	}
}

func (c *manager) recycle(w *waiter) {
	w.reset()
	c.spareWaiters.put(w)
}

// file queues w on each of its conjunctions. Waiters are filed in order of
// arrival and stay until they leave, so every queue is oldest first.
func (c *manager) file(w *waiter) {
	p := w.predicate
	if p.second != nil && !p.isConjunction() && p.first.expr != nil && p.second.expr != nil {
		c.fileComparison(w, &w.links[0], p.left())
		c.fileComparison(w, &w.links[1], p.right())
		return
	}
	n := p.conjunctions(false)
	w.reserveLinks(n)
	for i := range n {
		c.scratch = p.appendConjunction(c.scratch[:0], i, false)
		if len(c.scratch) == 1 {
			c.fileComparison(w, w.link(i), c.scratch[0])
		} else {
			c.fileClause(w, w.link(i), c.scratch)
		}
		clear(c.scratch)
	}
}

func (c *manager) fileComparison(w *waiter, k *link, l literal) {
	b := c.bucketFor(l)
	k.bucket = b
	b.queue.pushBack(&k.node, w)
	if w.arrival < b.oldest {
		c.setOldest(b, w.arrival)
	}
}

func (c *manager) unlinkRest(w *waiter) {
	c.unlink(&w.links[1])
	if w.extra != nil {
		for i := range w.extra.links {
			c.unlink(&w.extra.links[i])
		}
	}
}

func (c *manager) unlink(k *link) {
	if b := k.bucket; b != nil {
		k.bucket = nil
		b.queue.remove(&k.node)
		if b.queue.empty() && b.clauses == nil {
			c.retire(b)
		} else if b.oldest == k.node.owner.arrival {
			c.refresh(b)
		}
	} else if k.clause != nil {
		c.unlinkClause(k)
	}
}

// headArrival returns the arrival of the first waiter of q.
func headArrival(q *list[waiter]) arrival {
	if q.empty() {
		return nobody
	}
	return q.head.owner.arrival
}
