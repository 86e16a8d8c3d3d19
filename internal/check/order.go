package check

import (
	"fmt"
	"slices"
	"sync"
)

// order records which locks each goroutine holds, and which one it is blocked on. Its mutex
// also protects the edges of every record, which form the graph of which lock has been taken
// while holding which. The graph has no cycle. All of it stays empty unless All is set.
var order = struct {
	sync.Mutex
	held    map[Goroutine][]*Hold
	blocked map[Goroutine]*record
}{held: make(map[Goroutine][]*Hold), blocked: make(map[Goroutine]*record)}

type edges struct {
	after  map[*record]edge // the locks that were taken while holding this one
	before map[*record]bool // the reverse, so that a lock can be forgotten
}

// An edge is the first time that inner was taken while holding outer.
type edge struct{ outer, inner *Hold }

func (e edge) String() string {
	return fmt.Sprintf("%s takes %s at %s\n\t\twhile holding %s from %s",
		e.inner.goroutine, e.inner.lock.title, e.inner.site, e.outer.lock.title, e.outer.site)
}

func mustKeepOrder(inner *Hold) {
	if !All {
		return
	}
	order.Lock()
	defer order.Unlock()
	var added []edge
	for _, outer := range order.held[inner.goroutine] {
		if _, known := outer.lock.after[inner.lock]; known || outer.lock == inner.lock {
			continue
		}
		if back := pathBetween(inner.lock, outer.lock, make(map[*record]bool)); back != nil {
			report := "autosynch: locks are taken in orders that can deadlock\n\t" + edge{outer, inner}.String()
			for _, e := range back {
				report += "\n\tearlier, " + e.String()
			}
			panic(report)
		}
		added = append(added, edge{outer, inner})
	}
	for _, e := range added {
		from, to := e.outer.lock, e.inner.lock
		if from.after == nil {
			from.after = make(map[*record]edge)
		}
		if to.before == nil {
			to.before = make(map[*record]bool)
		}
		from.after[to], to.before[from] = e, true
	}
}

// pathBetween returns edges that lead from one lock to another, or nil.
func pathBetween(from, to *record, seen map[*record]bool) []edge {
	if e, ok := from.after[to]; ok {
		return []edge{e}
	}
	seen[from] = true
	for next, e := range from.after {
		if seen[next] {
			continue
		}
		if rest := pathBetween(next, to, seen); rest != nil {
			return append([]edge{e}, rest...)
		}
	}
	return nil
}

// forget takes a lock out of the graph, and out of what goroutines hold.
func forget(r *record) {
	r.mu.Lock()
	holds := slices.Clone(r.holds)
	r.mu.Unlock()
	for _, h := range holds {
		removeHeld(h)
	}
	order.Lock()
	defer order.Unlock()
	for next := range r.after {
		delete(next.before, r)
		if len(next.before) == 0 {
			next.before = nil // A map never shrinks.
		}
	}
	for prev := range r.before {
		delete(prev.after, r)
		if len(prev.after) == 0 {
			prev.after = nil
		}
	}
	r.edges = edges{}
}

func setBlocked(h *Hold) {
	if All {
		order.Lock()
		defer order.Unlock()
		order.blocked[h.goroutine] = h.lock
	}
}

func addHeld(h *Hold) {
	if !All {
		return
	}
	order.Lock()
	defer order.Unlock()
	delete(order.blocked, h.goroutine)
	if !h.lock.handedOff.Load() {
		order.held[h.goroutine] = append(order.held[h.goroutine], h)
	}
}

func removeHeld(h *Hold) {
	if !All {
		return
	}
	order.Lock()
	defer order.Unlock()
	if rest := slices.DeleteFunc(order.held[h.goroutine], func(other *Hold) bool { return other == h }); len(rest) > 0 {
		order.held[h.goroutine] = rest
	} else {
		delete(order.held, h.goroutine)
	}
}

// Blockers describes who holds the lock that g is blocked on, if that is known.
func Blockers(g Goroutine) []string {
	order.Lock()
	r := order.blocked[g]
	order.Unlock()
	if r == nil {
		return nil
	}
	return r.holders()
}
