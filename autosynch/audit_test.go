package autosynch

import (
	"errors"
	"fmt"
	"slices"
)

// This file lets the external tests check the engine's invariants from inside.

// The engine's documented bounds.
const (
	DefaultScanLimit = defaultScanLimit
	MaxInactive      = maxInactive
)

// SetScanLimit sets how many waiters m evaluates without indexing them.
func (m *Monitor[S]) SetScanLimit(n int) { m.core.waitState(&m.state).setScanLimit(n) }

func (q *waits) setScanLimit(n int) {
	q.waiters.scanLimit, q.observers.scanLimit = n, n
}

// Audit checks m at a moment when all its waiters are asleep.
func (m *Monitor[S]) Audit() error {
	m.core.lockUnchecked()
	defer m.core.exitUnchanged()
	return m.core.auditAtRest()
}

// Footprint returns the records in m's hash tables, and its tallest tree.
func (m *Monitor[S]) Footprint() (buckets, indexes, clauses, height int) {
	m.core.lockUnchecked()
	defer m.core.exitUnchanged()
	c := &m.core.waits.waiters
	for _, ix := range members(&c.indexes) {
		for _, bs := range ix.bounds {
			if bs != nil {
				height = max(height, int(bs.tree.root.subtreeHeight()))
			}
		}
	}
	return c.buckets.count, c.indexes.count, c.clauses.count, height
}

func (m *core) auditAtRest() error {
	if m.waits != nil && m.waits.woken != nil {
		return errors.New("a wake-up is marked as under way, and nobody is coming")
	}
	return m.audit()
}

// audit checks what must hold whenever m is unlocked.
func (m *core) audit() error {
	q := m.waits
	if q == nil {
		return nil
	}
	if w := q.observers.firstTrue(); w != nil {
		return fmt.Errorf("observer of %s missed its moment", w.predicate.describe(nil))
	}
	if w := q.waiters.firstTrue(); w != nil && q.woken == nil {
		return fmt.Errorf("relay invariance: %s holds and nobody is woken", w.predicate.describe(nil))
	}
	if q.woken != nil && !q.woken.registered {
		return errors.New("the woken waiter has left")
	}
	return errors.Join(q.waiters.audit(), q.observers.audit())
}

func must(ok bool, what string) {
	if !ok {
		panic(what)
	}
}

func (c *manager) audit() (err error) {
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
			conjunctions += w.predicate.conjunctions(false)
		}
	}

	links, clauses, inactive := 0, 0, 0
	for _, b := range members(&c.buckets) {
		links += auditQueue(&b.queue)
		oldest := headArrival(&b.queue)
		if b.clauses != nil {
			auditHeap(*b.clauses)
			for _, cl := range *b.clauses {
				must(cl.tag == b && cl.oldest == headArrival(&cl.queue) && cl.oldest != nobody, "clause")
				must(slices.ContainsFunc(cl.literals, func(l literal) bool { return l.hash() == b.byTag.hash }), "foreign tag")
				links += auditQueue(&cl.queue)
				oldest = min(oldest, cl.oldest)
				clauses++
			}
		}
		must(b.oldest == oldest, "bucket's oldest waiter")
		if oldest == nobody {
			must(b.boxed == nil, "inactive bucket keeps a key")
			inactive++
		}
	}
	must(links == conjunctions, "every conjunction is filed once, and nothing else is")
	must(clauses == c.clauses.count, "clause count")
	must(inactive == c.inactiveCount && inactive == len(elements(&c.inactive)) && inactive <= maxInactive, "inactive list")

	buckets, active, activeBuckets := 0, 0, 0
	for _, ix := range members(&c.indexes) {
		must(ix.buckets > 0, "index without buckets")
		must((ix.expr == nil) == ix.active.empty(), "idle index keeps its expression")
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
	must(buckets == c.buckets.count && activeBuckets == buckets-inactive, "bucket count")
	for _, w := range elements(&c.watches) {
		must(!w.entries.empty(), "watch without entries")
		active -= len(elements(&w.entries))
	}
	must(active == len(elements(&c.active)), "active list")
	auditHeap(c.candidates)
	must(c.count > 0 || len(c.candidates) == 0 && c.stale.empty(), "table entries left over")
	return nil
}

func auditQueue(q *list[waiter]) int {
	waiters := elements(q)
	for i, w := range waiters {
		must(w.registered, "stale waiter in a queue")
		must(i == 0 || waiters[i-1].arrival <= w.arrival, "queue order")
	}
	return len(waiters)
}

func auditHeap[T senior](h ageHeap[T]) {
	for i, t := range h {
		must(int(*t.heapPosition()) == i+1, "heap position")
		must(h[max(i-1, 0)/2].oldestArrival() <= t.oldestArrival(), "heap order")
	}
}

func auditBounds(bs *bounds) {
	var prev *bucket
	for b := bs.first; b != nil; prev, b = b, b.right {
		must(b.inRun() && b.left == prev && b.oldest != nobody, "run links")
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

func elements[T any](l *list[T]) (all []*T) {
	var prev *node[T]
	for n := l.head; n != nil; prev, n = n, n.next {
		must(n.prev == prev, "list links")
		all = append(all, n.owner)
	}
	must(l.tail == prev, "list tail")
	return all
}

func members[T any](t *hashTable[T]) (all []*T) {
	for _, n := range t.slots {
		for ; n != nil; n = n.next {
			all = append(all, n.owner)
		}
	}
	must(len(all) == t.count, "hash table count")
	return all
}
