package index

import (
	"github.com/autosynch/monitors/internal/container"
	"github.com/autosynch/monitors/internal/formula"
)

// This file keeps a set's buckets and indexes: it makes them on demand,
// and retires them through the inactive list.

// bucketFor returns the bucket of the comparison l, active and with l's
// expression in place. The caller must give it a waiter: the one that is
// arriving as sole, if l is a whole conjunction, or else a clause, with Nobody.
func (c *Set) bucketFor(l formula.Literal, sole Arrival) *bucket {
	hash := l.Hash()
	var b *bucket
	for n := c.buckets.Chain(hash); n != nil; n = n.Next {
		if o := n.Owner; n.Hash == hash && o.key == l.Key && o.accepts == l.Accepts &&
			o.index.isFor(l.Expr) && formula.SameBox(o.boxed, l.Boxed) {
			b = o
			break
		}
	}
	switch {
	case b == nil:
		b = c.newBucket(l, hash)
	case b.oldest != Nobody:
		if sole == Nobody {
			c.stopPolling(b.index)
		}
		return b
	default:
		c.inactive.Remove(&b.node)
		c.inactiveCount--
	}
	if b.index.active.Empty() {
		c.activate(b.index, l, sole)
	} else {
		c.stopPolling(b.index)
	}
	b.index.active.PushBack(&b.node, b)
	return b
}

func (c *Set) newBucket(l formula.Literal, hash uint64) *bucket {
	b, ix := c.spareBuckets.Get(), c.indexFor(l.Expr)
	b.index, b.key, b.boxed, b.accepts, b.oldest = ix, l.Key, l.Boxed, l.Accepts, Nobody
	c.buckets.Insert(&b.byTag, hash, b)
	ix.buckets++
	if isThreshold(b.accepts) {
		ix.boundsFor(b.accepts).insert(b)
	}
	return b
}

// isFor reports whether ix is the index of e. That of a table entry exists
// only while it is active, so its expr is at hand.
func (ix *index) isFor(e *formula.Expr) bool {
	return ix.exprID == e.ID && (e.Entry == nil || formula.SameEntry(ix.expr.Entry, e.Entry))
}

func (c *Set) indexFor(e *formula.Expr) *index {
	for n := c.indexes.Chain(e.Hash); n != nil; n = n.Next {
		if n.Hash == e.Hash && n.Owner.isFor(e) {
			return n.Owner
		}
	}
	ix := c.spareIndexes.Get()
	ix.exprID, ix.all = e.ID, &c.buckets
	c.indexes.Insert(&ix.byExpr, e.Hash, ix)
	return ix
}

func (c *Set) activate(ix *index, l formula.Literal, sole Arrival) {
	e := l.Expr
	ix.expr = e
	switch {
	case e.Entry != nil:
		c.startWatching(ix)
	case e.Test != nil && c.activeCount >= c.scanLimit && sole != Nobody && l.Accepts == formula.Equal:
		ix.polledSince = sole
		c.polled.Add(&ix.seat, ix, e.Test)
	default:
		c.list(ix)
	}
}

func (c *Set) list(ix *index) {
	c.active.PushBack(&ix.node, ix)
	c.activeCount++
}

func (c *Set) deactivate(ix *index) {
	ix.expr = nil
	if ix.watch != nil {
		c.stopWatching(ix)
		return
	}
	if ix.seat.Taken() {
		c.unseat(ix)
		return
	}
	if c.cursor == &ix.node {
		c.cursor = ix.node.Next
	}
	c.active.Remove(&ix.node)
	c.activeCount--
}

// refresh restores the set after waiters or clauses joined or left b.
func (c *Set) refresh(b *bucket) {
	oldest := headArrival(&b.queue)
	if cl := b.oldestClause(); cl != nil {
		oldest = min(oldest, cl.oldest)
	}
	if oldest == Nobody {
		c.retire(b)
	} else {
		c.setOldest(b, oldest)
	}
}

func (c *Set) setOldest(b *bucket, oldest Arrival) {
	b.oldest = oldest
	if b.accepts != formula.Equal || b.index.watch != nil {
		c.reorder(b)
	}
}

// reorder restores b's index after its oldest waiter changed.
func (c *Set) reorder(b *bucket) {
	ix := b.index
	if isThreshold(b.accepts) {
		ix.boundsFor(b.accepts).reorder(b)
	} else if b.accepts == formula.NotEqual {
		updateByAge(&ix.unequal, b, b.oldest)
	}
	if ix.watch != nil {
		c.markStale(ix)
	}
}

// retire puts b, which has lost its last waiter, on the inactive list. It is
// dropped at once if keeping it would keep a key alive, or if it is in a run.
func (c *Set) retire(b *bucket) {
	c.setOldest(b, Nobody)
	ix := b.index
	atOnce := b.boxed != nil || ix.watch != nil || isThreshold(b.accepts) && b.inRun()
	ix.active.Remove(&b.node)
	if ix.active.Empty() {
		c.deactivate(ix)
	}
	if atOnce {
		c.drop(b)
		return
	}
	c.inactive.PushBack(&b.node, b)
	if c.inactiveCount < container.MaxSpares {
		c.inactiveCount++
		return
	}
	idlest := c.inactive.Head
	c.inactive.Remove(idlest)
	c.drop(idlest.Owner)
}

// drop forgets b, and its index with the last bucket.
func (c *Set) drop(b *bucket) {
	ix := b.index
	if isThreshold(b.accepts) {
		ix.boundsFor(b.accepts).remove(b)
	}
	c.buckets.Remove(&b.byTag)
	b.index, b.boxed = nil, nil
	c.spareBuckets.Put(b)
	ix.buckets--
	if ix.buckets == 0 {
		c.indexes.Remove(&ix.byExpr)
		c.spareIndexes.Put(ix)
	}
}
