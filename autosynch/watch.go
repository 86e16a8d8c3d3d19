package autosynch

import "slices"

// A watch is a manager's subscription to one table, for as long as somebody
// waits on an entry of it.
//
// The index of an entry is not evaluated on every search. It is evaluated when
// it is stale: its key was written, or its waiters changed. If it then has a
// true tag, it is a candidate until it is stale again.
type watch struct {
	node       node[watch]
	manager    *manager
	source     *tableSource
	subscribed *watchers // nil if the source panicked
	entries    list[index]
}

func (ix *index) heapPosition() *int32 { return &ix.position }

// oldestArrival is fixed between evaluations, as the heap of candidates needs.
func (ix *index) oldestArrival() arrival { return ix.candidateOldest }

func (c *manager) startWatching(ix *index) {
	source := ix.expr.entry.source
	for n := c.watches.head; n != nil && ix.watch == nil; n = n.next {
		if n.owner.source == source {
			ix.watch = n.owner
		}
	}
	if ix.watch == nil {
		w := c.spareWatches.get()
		w.manager, w.source = c, source
		c.watches.pushBack(&w.node, w)
		w.subscribe(c.locate(source))
		ix.watch = w
	}
	ix.watch.entries.pushBack(&ix.node, ix)
}

func (c *manager) stopWatching(ix *index) {
	w := ix.watch
	ix.watch, ix.candidate = nil, nil
	c.candidates.remove(ix)
	c.markFresh(ix)
	w.entries.remove(&ix.node)
	if w.entries.empty() {
		w.subscribe(nil)
		w.source = nil
		c.watches.remove(&w.node)
		c.spareWatches.put(w)
	}
}

// locate returns nil if the source panics. The entries then panic too.
func (c *manager) locate(source *tableSource) *watchers {
	defer func() { _ = recover() }()
	*c.evaluations++
	return source.watchers(c.state)
}

func (w *watch) subscribe(to *watchers) {
	if from := w.subscribed; from != nil {
		i := slices.Index(*from, watcher(w))
		*from = slices.Delete(*from, i, i+1)
	}
	if w.subscribed = to; to != nil {
		*to = append(*to, w)
	}
}

// followTables notices tables that were replaced. It runs on every exit, even
// one that needs no search, so that a table taken out of the state never calls
// back into the manager.
func (c *manager) followTables() {
	for n := c.watches.head; n != nil; n = n.next {
		w := n.owner
		if current := c.locate(w.source); current != w.subscribed {
			w.subscribe(current)
			for e := w.entries.head; e != nil; e = e.next {
				c.markStale(e.owner)
			}
		}
	}
}

func (w *watch) written(keyHash uint64) {
	hash := mix(w.source.id, keyHash)
	for n := w.manager.indexes.chain(hash); n != nil; n = n.next {
		if n.hash == hash && n.owner.watch == w {
			w.manager.markStale(n.owner)
		}
	}
}

func (c *manager) markStale(ix *index) {
	if !ix.stale {
		ix.stale = true
		c.stale.pushBack(&ix.staleNode, ix)
	}
}

func (c *manager) markFresh(ix *index) {
	if ix.stale {
		ix.stale = false
		c.stale.remove(&ix.staleNode)
	}
}

// dueEntry is dueIn for all table entries together.
func (c *manager) dueEntry() *list[waiter] {
	for {
		c.reevaluateStale()
		if len(c.candidates) == 0 {
			return nil
		}
		if q := c.confirm(c.candidates[0].candidate); q != nil {
			return q
		}
	}
}

func (c *manager) reevaluateStale() {
	for !c.stale.empty() {
		ix := c.stale.head.owner
		b := c.oldestTrueTag(ix)
		c.markFresh(ix)
		ix.candidate, ix.candidateOldest = b, nobody
		if b != nil {
			ix.candidateOldest = b.oldest
		}
		c.candidates.update(ix)
	}
}
