package autosynch

// This file keeps a manager's buckets and indexes: it makes them on demand,
// and retires them through the inactive list.

// bucketFor returns the bucket of the comparison l, active and with l's
// expression in place. The caller must give it a waiter.
func (c *manager) bucketFor(l literal) *bucket {
	hash := l.hash()
	var b *bucket
	for n := c.buckets.chain(hash); n != nil; n = n.next {
		if o := n.owner; n.hash == hash && o.key == l.key && o.accepts == l.accepts &&
			o.index.isFor(l.expr) && sameBox(o.boxed, l.boxed) {
			b = o
			break
		}
	}
	switch {
	case b == nil:
		b = c.newBucket(l, hash)
	case b.oldest != nobody:
		return b
	default:
		c.inactive.remove(&b.node)
		c.inactiveCount--
	}
	if b.index.active.empty() {
		c.activate(b.index, l.expr)
	}
	b.index.active.pushBack(&b.node, b)
	return b
}

func (c *manager) newBucket(l literal, hash uint64) *bucket {
	b, ix := c.spareBuckets.get(), c.indexFor(l.expr)
	b.index, b.key, b.boxed, b.accepts, b.oldest = ix, l.key, l.boxed, l.accepts, nobody
	c.buckets.insert(&b.byTag, hash, b)
	ix.buckets++
	if isThreshold(b.accepts) {
		ix.boundsFor(b.accepts).insert(b)
	}
	return b
}

// isFor reports whether ix is the index of e. That of a table entry exists
// only while it is active, so its expr is at hand.
func (ix *index) isFor(e *expr) bool {
	return ix.exprID == e.id && (e.entry == nil || sameEntry(ix.expr.entry, e.entry))
}

func (c *manager) indexFor(e *expr) *index {
	for n := c.indexes.chain(e.hash); n != nil; n = n.next {
		if n.hash == e.hash && n.owner.isFor(e) {
			return n.owner
		}
	}
	ix := c.spareIndexes.get()
	ix.exprID, ix.all = e.id, &c.buckets
	c.indexes.insert(&ix.byExpr, e.hash, ix)
	return ix
}

func (c *manager) activate(ix *index, e *expr) {
	ix.expr = e
	if e.entry != nil {
		c.startWatching(ix)
		return
	}
	c.active.pushBack(&ix.node, ix)
}

func (c *manager) deactivate(ix *index) {
	ix.expr = nil
	if ix.watch != nil {
		c.stopWatching(ix)
		return
	}
	if c.cursor == &ix.node {
		c.cursor = ix.node.next
	}
	c.active.remove(&ix.node)
}

// refresh restores the manager after waiters or clauses joined or left b.
func (c *manager) refresh(b *bucket) {
	oldest := headArrival(&b.queue)
	if cl := b.oldestClause(); cl != nil {
		oldest = min(oldest, cl.oldest)
	}
	if oldest == nobody {
		c.retire(b)
	} else {
		c.setOldest(b, oldest)
	}
}

func (c *manager) setOldest(b *bucket, oldest arrival) {
	b.oldest = oldest
	if b.accepts != equal || b.index.watch != nil {
		c.reorder(b)
	}
}

// reorder restores b's index after its oldest waiter changed.
func (c *manager) reorder(b *bucket) {
	ix := b.index
	if isThreshold(b.accepts) {
		ix.boundsFor(b.accepts).reorder(b)
	} else if b.accepts == notEqual {
		ix.unequal.update(b)
	}
	if ix.watch != nil {
		c.markStale(ix)
	}
}

// retire puts b, which has lost its last waiter, on the inactive list. It is
// dropped at once if keeping it would keep a key alive, or if it is in a run.
func (c *manager) retire(b *bucket) {
	c.setOldest(b, nobody)
	ix := b.index
	atOnce := b.boxed != nil || ix.watch != nil || isThreshold(b.accepts) && b.inRun()
	ix.active.remove(&b.node)
	if ix.active.empty() {
		c.deactivate(ix)
	}
	if atOnce {
		c.drop(b)
		return
	}
	c.inactive.pushBack(&b.node, b)
	if c.inactiveCount < maxInactive {
		c.inactiveCount++
		return
	}
	idlest := c.inactive.head
	c.inactive.remove(idlest)
	c.drop(idlest.owner)
}

// drop forgets b, and its index with the last bucket.
func (c *manager) drop(b *bucket) {
	ix := b.index
	if isThreshold(b.accepts) {
		ix.boundsFor(b.accepts).remove(b)
	}
	c.buckets.remove(&b.byTag)
	b.index, b.boxed = nil, nil
	c.spareBuckets.put(b)
	if ix.buckets--; ix.buckets == 0 {
		c.indexes.remove(&ix.byExpr)
		c.spareIndexes.put(ix)
	}
}
