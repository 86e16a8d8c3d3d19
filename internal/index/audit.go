package index

import (
	"fmt"
	"slices"

	"github.com/autosynch/monitors/internal/container"
	"github.com/autosynch/monitors/internal/formula"
)

// Nothing but tests calls what is in this file, so the linker drops it. It is no
// test file because the tests of the packages above need it too.

// A Footprint is the number of records in a set's hash tables, and the height
// of its tallest tree.
type Footprint struct{ Buckets, Indexes, Clauses, Height int }

// Footprint measures c.
func (c *Set) Footprint() Footprint {
	f := Footprint{Buckets: c.buckets.Count, Indexes: c.indexes.Count, Clauses: c.clauses.Count}
	for ix := range c.indexes.All() {
		for _, bs := range ix.bounds {
			if bs != nil {
				f.Height = max(f.Height, int(bs.tree.root.subtreeHeight()))
			}
		}
	}
	return f
}

func must(ok bool, what string) {
	if !ok {
		panic(what)
	}
}

// Audit checks every invariant of c's structure.
func (c *Set) Audit() (err error) {
	defer func() {
		if r := recover(); r != nil {
			err = fmt.Errorf("index audit: %v", r)
		}
	}()
	waiters := elements(&c.waiters)
	must(len(waiters) == c.count, "waiter count")
	must(c.indexed || c.count <= c.scanLimit, "too many waiters to scan")
	must(!c.indexed || c.count > 0, "indexed with no waiter")
	conjunctions := 0
	if c.indexed {
		for _, w := range waiters {
			conjunctions += w.predicate.Conjunctions(false)
		}
	}

	links, clauses, inactive := 0, 0, 0
	for _, b := range members(&c.buckets) {
		links += auditQueue(&b.queue)
		oldest := headArrival(&b.queue)
		if b.clauses != nil {
			auditHeap(*b.clauses)
			for _, cl := range *b.clauses {
				must(cl.tag == b && cl.oldest == headArrival(&cl.queue) && cl.oldest != Nobody, "clause")
				must(slices.ContainsFunc(cl.literals, func(l formula.Literal) bool { return l.Hash() == b.byTag.Hash }), "foreign tag")
				links += auditQueue(&cl.queue)
				oldest = min(oldest, cl.oldest)
				clauses++
			}
		}
		must(b.oldest == oldest, "bucket's oldest waiter")
		if oldest == Nobody {
			must(b.boxed == nil, "inactive bucket keeps a key")
			inactive++
		}
	}
	must(links == conjunctions, "every conjunction is filed once, and nothing else is")
	must(clauses == c.clauses.Count, "clause count")
	must(inactive == c.inactiveCount && inactive == len(elements(&c.inactive)) && inactive <= container.MaxSpares, "inactive list")

	buckets, active, activeBuckets := 0, 0, 0
	for _, ix := range members(&c.indexes) {
		must(ix.buckets > 0, "index without buckets")
		must((ix.expr == nil) == ix.active.Empty(), "idle index keeps its expression")
		auditHeap(ix.unequal)
		for _, bs := range ix.bounds {
			if bs != nil {
				auditBounds(bs)
			}
		}
		buckets += ix.buckets
		activeBuckets += len(elements(&ix.active))
		if ix.expr != nil {
			active++
		}
	}
	must(buckets == c.buckets.Count && activeBuckets == buckets-inactive, "bucket count")
	for _, w := range elements(&c.watches) {
		must(!w.entries.Empty(), "watch without entries")
		active -= len(elements(&w.entries))
	}
	must(active == c.activeCount+c.polled.Len() && c.activeCount == len(elements(&c.active)), "active list")
	var since Arrival
	for i := range c.polled.Values() {
		if ix := c.polled.Owner(i); ix != nil {
			b := ix.only()
			must(b != nil && b.accepts == formula.Equal && b.oldestClause() == nil, "polled index")
			must(since <= ix.polledSince && ix.polledSince <= b.oldest, "order of polled indexes")
			since = ix.polledSince
		}
	}
	must(c.memo.readings.Empty() && c.failure == nil, "memo outlasts its call")
	auditHeap(c.candidates)
	auditHeap(c.schedule)
	for _, e := range c.schedule {
		must(e.index.watch != nil, "schedule")
	}
	must(c.count > 0 || len(c.candidates) == 0 && c.stale.Empty(), "table entries left over")
	return nil
}

func auditQueue(q *container.List[Waiter]) int {
	waiters := elements(q)
	for i, w := range waiters {
		must(w.InSet(), "stale waiter in a queue")
		must(i == 0 || waiters[i-1].arrival <= w.arrival, "queue order")
	}
	return len(waiters)
}

func auditHeap[T container.HeapMember[T]](h container.Heap[T]) {
	for i, t := range h {
		must(int(*t.HeapPosition()) == i+1, "heap position")
		must(!t.Before(h[max(i-1, 0)/2]), "heap order")
	}
}

func auditBounds(bs *bounds) {
	var prev *bucket
	for b := bs.first; b != nil; prev, b = b, b.right {
		must(b.inRun() && b.left == prev && b.oldest != Nobody, "run links")
		must(prev == nil || prev.weaker(b) && prev.oldest <= b.oldest, "run order")
	}
	must(bs.last == prev, "end of the run")
	auditTree(bs.tree.root, nil, nil, nil)
	weakest := bs.tree.root
	for weakest != nil && weakest.left != nil {
		weakest = weakest.left
	}
	must(bs.tree.weakest == weakest, "weakest tag")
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

func elements[T any](l *container.List[T]) (all []*T) {
	var prev *container.Node[T]
	for n := l.Head; n != nil; prev, n = n, n.Next {
		must(n.Prev == prev, "list links")
		all = append(all, n.Owner)
	}
	must(l.Tail == prev, "list tail")
	return all
}

func members[T any](t *container.HashTable[T]) (all []*T) {
	all = slices.Collect(t.All())
	must(len(all) == t.Count, "hash table count")
	return all
}
