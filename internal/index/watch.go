package index

import (
	"github.com/autosynch/monitors/internal/container"
	"github.com/autosynch/monitors/internal/formula"
)

// A watch follows the writes to one table, for as long as somebody
// waits on an entry of it.
//
// The index of an entry is not evaluated on every search. It is evaluated when
// it is stale: its key was written, its waiters changed, or a time has come.
// If it then has a
// true tag, it is a candidate until it is stale again.
type watch struct {
	node    container.Node[watch]
	source  *formula.TableSource
	read    container.Bookmark
	lost    bool // the source panicked
	entries container.List[index]
}

func (ix *index) HeapPosition() *int32 { return &ix.position }

// Before is fixed between evaluations, as the heap of candidates needs.
func (ix *index) Before(o *index) bool { return ix.candidateOldest < o.candidateOldest }

func (c *Set) startWatching(ix *index) {
	source := ix.expr.Entry.Source
	for n := c.watches.Head; n != nil && ix.watch == nil; n = n.Next {
		if n.Owner.source == source {
			ix.watch = n.Owner
		}
	}
	if ix.watch == nil {
		w := c.spareWatches.Get()
		w.source = source
		c.watches.PushBack(&w.node, w)
		journal, ok := c.locate(source)
		w.read.Skip(journal)
		w.lost = !ok
		ix.watch = w
	}
	ix.watch.entries.PushBack(&ix.node, ix)
}

func (c *Set) stopWatching(ix *index) {
	w := ix.watch
	ix.watch, ix.candidate, ix.failure = nil, nil, nil
	c.candidates.Remove(ix)
	c.markFresh(ix)
	c.unschedule(ix)
	w.entries.Remove(&ix.node)
	if w.entries.Empty() {
		w.source, w.read = nil, container.Bookmark{}
		c.watches.Remove(&w.node)
		c.spareWatches.Put(w)
	}
}

// locate reports false if the source panics. The entries then panic too.
func (c *Set) locate(source *formula.TableSource) (j *container.Journal, ok bool) {
	defer func() {
		if !ok {
			_ = recover()
		}
	}()
	c.tally.Evaluations++
	return source.Journal(c.state), true
}

// FollowTables takes in the writes to tables, and notices tables that were
// replaced. Call it before a search, whenever the state may have changed.
func (c *Set) FollowTables() {
	for n := c.watches.Head; n != nil; n = n.Next {
		c.follow(n.Owner)
	}
}

func (c *Set) follow(w *watch) {
	journal, ok := c.locate(w.source)
	complete := w.read.Follow(journal, func(keyHash uint64) {
		hash := container.Mix(w.source.ID, keyHash)
		for n := c.indexes.Chain(hash); n != nil; n = n.Next {
			if n.Hash == hash && n.Owner.watch == w {
				c.markStale(n.Owner)
			}
		}
	})
	if !complete || w.lost == ok {
		for ix := range w.entries.All() {
			c.markStale(ix)
		}
	}
	w.lost = !ok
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
		ix := c.candidates[0]
		if q := c.confirm(ix.candidate, ix.failure); q != nil {
			return q
		}
	}
}

func (c *Set) reevaluateStale() {
	for !c.stale.Empty() {
		ix := c.stale.Head.Owner
		ix.candidate, ix.failure = c.oldestTrueTag(ix)
		c.markFresh(ix)
		switch {
		case ix.failure != nil:
			ix.candidateOldest = 0 // Any of its waiters may be the oldest.
		case ix.candidate != nil:
			ix.candidateOldest = ix.candidate.oldest
		default:
			ix.candidateOldest = Nobody
		}
		updateByAge(&c.candidates, ix, ix.candidateOldest)
	}
}

// WatchesTables reports whether anybody waits on an entry of a table.
func (c *Set) WatchesTables() bool { return !c.watches.Empty() }
