package index

import (
	"fmt"
	"slices"

	"github.com/autosynch/monitors/internal/container"
)

// Nothing but tests calls what is in this file, so the linker drops it. It is no
// test file because the tests of the packages above need it too.

// A Footprint is the number of records in a set's hash tables, and the height
// of its tallest tree.
type Footprint struct{ Buckets, Indexes, Clauses, Height int }

// Footprint measures s.
func (s *Set) Footprint() Footprint {
	f := Footprint{Buckets: s.buckets.Count, Indexes: s.indexes.Count, Clauses: s.clauses.Count}
	for ix := range s.indexes.All() {
		for _, t := range ix.trees {
			f.Height = max(f.Height, int(t.root.subtreeHeight()))
		}
	}
	return f
}

func must(ok bool, what string) {
	if !ok {
		panic(what)
	}
}

// Audit checks every invariant of s's structure.
func (s *Set) Audit() error {
	var failure *Failure
	if Catch(&failure, s.audit); failure != nil {
		return fmt.Errorf("index audit: %v", failure.Value)
	}
	return nil
}

func (s *Set) audit() {
	must(auditQueue(&s.waiters) == s.count, "waiter count")
	must(s.indexed && s.count > 0 || !s.indexed && s.count <= s.scanLimit, "indexed")
	links, clauses, polled := 0, 0, 0
	users, tags := make(map[*index]int), make(map[*index]int)
	for b := range s.buckets.All() {
		links += auditQueue(&b.queue)
		oldest := oldestIn(&b.queue)
		auditHeap(b.clauses)
		for _, c := range b.clauses {
			must(c.tag == b && c.oldest == oldestIn(&c.queue) && c.oldest != Nobody, "clause")
			must(slices.ContainsFunc(c.terms, func(t term) bool { return t.Hash() == b.byTag.Hash }), "foreign tag")
			for _, t := range c.terms {
				users[t.index]++
			}
			links += auditQueue(&c.queue)
			oldest = min(oldest, c.oldest)
			clauses++
		}
		must(b.oldest == oldest && oldest != Nobody, "bucket's oldest waiter")
		users[b.index]++
		if b.seat.Taken() {
			polled++
		} else {
			tags[b.index]++
		}
	}
	for w := range s.All() {
		if s.indexed {
			links -= w.Predicate.Conjunctions(false)
		}
	}
	must(links == 0, "every conjunction is filed once, and nothing else is")
	must(clauses == s.clauses.Count && len(users) == s.indexes.Count && polled == s.polled.Len(), "counts")
	active := make(map[*index]bool)
	for ix := range s.active.All() {
		active[ix] = true
	}
	for ix := range s.indexes.All() {
		must(ix.users == users[ix] && ix.tags == tags[ix], "users of an index")
		must((ix.tags > 0) == (active[ix] || ix.entry != nil && ix.entry.table != nil), "active index")
		auditHeap(ix.unequal)
		for _, t := range ix.trees {
			auditTree(t.root, nil, nil, nil)
			weakest := t.root
			for weakest != nil && weakest.left != nil {
				weakest = weakest.left
			}
			must(t.weakest == weakest, "weakest tag")
		}
	}
	all := &s.entries
	auditHeap(all.candidates)
	auditHeap(all.schedule)
	must(s.count > 0 || len(all.candidates)+len(all.schedule) == 0 && all.stale.Empty() && all.tables.Empty(), "table entries left over")
}

func auditQueue(q *queue) (length int) {
	var prev *container.Node[Waiter]
	for n := q.Head; n != nil; prev, n = n, n.Next {
		must(n.Prev == prev && n.Owner.InSet(), "queue links")
		must(prev == nil || prev.Owner.Arrival <= n.Owner.Arrival, "queue order")
		length++
	}
	must(q.Tail == prev, "queue tail")
	return length
}

func auditHeap[T container.HeapMember[T]](h container.Heap[T]) {
	for i, t := range h {
		must(int(*t.HeapPosition()) == i+1, "heap position")
		must(!t.Before(h[max(i-1, 0)/2]), "heap order")
	}
}

func auditTree(n, parent, after, before *bucket) {
	if n == nil {
		return
	}
	l, r := n.left.subtreeHeight(), n.right.subtreeHeight()
	must(n.parent == parent, "tree parent")
	must((after == nil || after.weaker(n)) && (before == nil || n.weaker(before)), "tree order")
	must(n.height == 1+max(l, r) && max(l, r)-min(l, r) <= 1, "tree balance")
	must(n.oldestBelow == min(n.oldest, n.left.subtreeOldest(), n.right.subtreeOldest()), "tree's oldest waiter")
	auditTree(n.left, n, after, n)
	auditTree(n.right, n, n, before)
}
