package index

import (
	"time"

	"github.com/autosynch/monitors/internal/clock"
	"github.com/autosynch/monitors/internal/container"
	"github.com/autosynch/monitors/internal/formula"
)

// entries has the active indexes whose expressions are entries of tables.
//
// There may be one for each waiter, so a search does not look at them all. It looks at an
// entry only when that is stale: its key was written, its waiters changed, or a time has
// come. If the entry then has a true tag, it is a candidate until it is stale again.
type entries struct {
	tables     container.List[table]
	stale      container.List[entry]
	candidates container.Heap[*entry]  // by age
	schedule   container.Heap[*expiry] // entries that time will make stale

	spareTables container.Spares[table]
}

// A table follows the writes to one Table, for as long as an entry of it is active.
type table struct {
	node    container.Node[table]
	source  *formula.TableSource
	read    container.Bookmark
	entries container.List[entry]
}

// An entry is what an index needs if its expression is an entry of a table.
type entry struct {
	index *index
	table *table // nil unless the index is active
	node  container.Node[entry]

	isStale   bool
	staleNode container.Node[entry]

	// The result of the last look. oldest is a copy, because the order of the heap must not
	// change with the bucket.
	candidate *bucket
	oldest    Arrival
	position  int32 // in entries.candidates

	expiry *expiry // made for a timed expression
}

func (e *entry) Before(o *entry) bool { return e.oldest < o.oldest }
func (e *entry) HeapPosition() *int32 { return &e.position }

// An expiry is the next moment at which time makes a tag of an entry true.
type expiry struct {
	at       time.Time // by the monotonic clock
	entry    *entry
	position int32
}

func (e *expiry) Before(o *expiry) bool { return e.at.Before(o.at) }
func (e *expiry) HeapPosition() *int32  { return &e.position }

// watch is called when ix, the index of an entry, has gained a tag.
func (s *Set) watch(ix *index) {
	if ix.entry == nil {
		ix.entry = &entry{index: ix}
	}
	e := ix.entry
	if e.table == nil {
		e.table = s.tableFor(ix.expr.Entry.Source)
		e.table.entries.PushBack(&e.node, e)
	}
	s.entries.markStale(e)
}

func (s *Set) tableFor(source *formula.TableSource) *table {
	for n := s.entries.tables.Head; n != nil; n = n.Next {
		if n.Owner.source == source {
			return n.Owner
		}
	}
	t := s.entries.spareTables.Get()
	t.source = source
	s.entries.tables.PushBack(&t.node, t)
	// If the table cannot be located, nor can its entry be read, and a search will find that out.
	Succeeds(func() { t.read.Skip(s.locate(t)) })
	return t
}

// unwatch is called when ix, the index of an entry, has lost a tag.
func (s *Set) unwatch(ix *index) {
	all, e, t := &s.entries, ix.entry, ix.entry.table
	if ix.tags > 0 {
		all.markStale(e)
		return
	}
	ix.validUntil = min(ix.validUntil, s.epoch) // Nobody will learn of writes to the entry any more.
	e.table, e.candidate = nil, nil
	all.markFresh(e)
	all.candidates.Remove(e)
	all.unschedule(e)
	t.entries.Remove(&e.node)
	if t.entries.Empty() {
		t.source, t.read = nil, container.Bookmark{}
		all.tables.Remove(&t.node)
		all.spareTables.Put(t)
	}
}

func (s *Set) locate(t *table) *container.Journal {
	s.tally.Evaluations++
	return t.source.Journal(s.state)
}

// followTables marks as stale the entries that were written, or whose table was replaced, or
// whose time has come.
func (s *Set) followTables() {
	all := &s.entries
	for n := all.tables.Head; n != nil; n = n.Next {
		t := n.Owner
		complete := t.read.Follow(s.locate(t), func(keyHash uint64) {
			hash := container.Mix(t.source.ID, keyHash)
			for n := s.indexes.Chain(hash); n != nil; n = n.Next {
				if e := n.Owner.entry; n.Hash == hash && e != nil && e.table == t {
					all.markChanged(e)
				}
			}
		})
		if !complete {
			all.markAllChanged(t)
		}
	}
	if len(all.schedule) == 0 {
		return
	}
	for now := clock.Now(); len(all.schedule) > 0 && !all.schedule[0].at.After(now); {
		e := all.schedule[0].entry
		all.unschedule(e)
		all.markChanged(e)
	}
}

func (all *entries) markAllChanged(t *table) {
	for e := range t.entries.All() {
		all.markChanged(e)
	}
}

func (all *entries) markChanged(e *entry) {
	e.index.validUntil = 0
	all.markStale(e)
}

func (all *entries) markStale(e *entry) {
	if !e.isStale {
		e.isStale = true
		all.stale.PushBack(&e.staleNode, e)
	}
}

func (all *entries) markFresh(e *entry) {
	if e.isStale {
		e.isStale = false
		all.stale.Remove(&e.staleNode)
	}
}

func (all *entries) unschedule(e *entry) {
	if e.expiry != nil {
		all.schedule.Remove(e.expiry)
	}
}

// refreshEntries looks at each stale entry.
func (s *Set) refreshEntries() {
	for all := &s.entries; !all.stale.Empty(); {
		e := all.stale.Head.Owner
		e.candidate, e.oldest = s.oldestTrueTag(e.index), Nobody
		all.markFresh(e)
		if e.index.expr.Timed {
			all.reschedule(e)
		} else {
			e.index.validUntil = untilWritten
		}
		if e.candidate != nil {
			e.oldest = e.candidate.oldest
		}
		updateByAge(&all.candidates, e, e.oldest)
	}
}

func (all *entries) reschedule(e *entry) {
	at, ok := e.index.nextDeadline()
	if !ok {
		all.unschedule(e)
		return
	}
	if e.expiry == nil {
		e.expiry = &expiry{entry: e}
	}
	e.expiry.at = at
	all.schedule.Update(e.expiry)
}

// dueEntry is dueIn for all table entries together.
func (s *Set) dueEntry() (q *queue, sure bool) {
	for all := &s.entries; q == nil; {
		s.refreshEntries()
		if len(all.candidates) == 0 {
			break
		}
		if e := all.candidates[0]; e.index.validUntil < s.epoch {
			all.markStale(e) // Time can make a negated tag false again.
		} else {
			q, sure = s.confirm(e.candidate)
		}
	}
	return q, sure
}

// expectExpiry tells the tally when time will next make an entry stale.
func (s *Set) expectExpiry() {
	if schedule := s.entries.schedule; len(schedule) > 0 {
		s.tally.Expect(schedule[0].at)
	}
}
