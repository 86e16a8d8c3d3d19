package index

import (
	"slices"

	"github.com/autosynch/monitors/internal/container"
	"github.com/autosynch/monitors/internal/formula"
)

// A watch is a set's subscription to one table, for as long as somebody
// waits on an entry of it.
//
// The index of an entry is not evaluated on every search. It is evaluated when
// it is stale: its key was written, or its waiters changed. If it then has a
// true tag, it is a candidate until it is stale again.
type watch struct {
	node       container.Node[watch]
	set        *Set
	source     *formula.TableSource
	subscribed *formula.Watchers // nil if the source panicked
	entries    container.List[index]
}

func (ix *index) HeapPosition() *int32 { return &ix.position }

// OldestArrival is fixed between evaluations, as the heap of candidates needs.
func (ix *index) OldestArrival() Arrival { return ix.candidateOldest }

func (c *Set) startWatching(ix *index) {
	source := ix.expr.Entry.Source
	for n := c.watches.Head; n != nil && ix.watch == nil; n = n.Next {
		if n.Owner.source == source {
			ix.watch = n.Owner
		}
	}
	if ix.watch == nil {
		w := c.spareWatches.Get()
		w.set, w.source = c, source
		c.watches.PushBack(&w.node, w)
		w.subscribe(c.locate(source))
		ix.watch = w
	}
	ix.watch.entries.PushBack(&ix.node, ix)
}

func (c *Set) stopWatching(ix *index) {
	w := ix.watch
	ix.watch, ix.candidate = nil, nil
	c.candidates.Remove(ix)
	c.markFresh(ix)
	w.entries.Remove(&ix.node)
	if w.entries.Empty() {
		w.subscribe(nil)
		w.source = nil
		c.watches.Remove(&w.node)
		c.spareWatches.Put(w)
	}
}

// locate returns nil if the source panics. The entries then panic too.
func (c *Set) locate(source *formula.TableSource) *formula.Watchers {
	defer func() { _ = recover() }()
	*c.evaluations++
	return source.Watchers(c.state)
}

func (w *watch) subscribe(to *formula.Watchers) {
	if from := w.subscribed; from != nil {
		i := slices.Index(*from, formula.Watcher(w))
		*from = slices.Delete(*from, i, i+1)
	}
	if w.subscribed = to; to != nil {
		*to = append(*to, w)
	}
}

// FollowTables notices tables that were replaced. It runs on every exit, even
// one that needs no search, so that a table taken out of the state never calls
// back into the set.
func (c *Set) FollowTables() {
	for n := c.watches.Head; n != nil; n = n.Next {
		w := n.Owner
		if current := c.locate(w.source); current != w.subscribed {
			w.subscribe(current)
			for e := w.entries.Head; e != nil; e = e.Next {
				c.markStale(e.Owner)
			}
		}
	}
}

func (w *watch) Written(keyHash uint64) {
	hash := container.Mix(w.source.ID, keyHash)
	for n := w.set.indexes.Chain(hash); n != nil; n = n.Next {
		if n.Hash == hash && n.Owner.watch == w {
			w.set.markStale(n.Owner)
		}
	}
}

func (c *Set) markStale(ix *index) {
	if !ix.stale {
		ix.stale = true
		c.stale.PushBack(&ix.staleNode, ix)
	}
}

func (c *Set) markFresh(ix *index) {
	if ix.stale {
		ix.stale = false
		c.stale.Remove(&ix.staleNode)
	}
}

// dueEntry is dueIn for all table entries together.
func (c *Set) dueEntry() *container.List[Waiter] {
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

func (c *Set) reevaluateStale() {
	for !c.stale.Empty() {
		ix := c.stale.Head.Owner
		b := c.oldestTrueTag(ix)
		c.markFresh(ix)
		ix.candidate, ix.candidateOldest = b, nobody
		if b != nil {
			ix.candidateOldest = b.oldest
		}
		c.candidates.Update(ix)
	}
}

// WatchesTables reports whether anybody waits on an entry of a table.
func (c *Set) WatchesTables() bool { return !c.watches.Empty() }
