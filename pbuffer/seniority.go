package pbuffer

import "github.com/autosynch/monitors/internal/container"

// A seniority keeps the rule that, without FIFO, a TakeBatch goes behind the other takers
// when it begins to linger.
//
// The monitor serves the oldest call that is due, and a call cannot be made younger
// without waking it. So the takes are promoted instead. A blocked take that does not
// linger starts as a junior. When a linger begins, all juniors become seniors, and no
// lingering call is due while a senior is. Say a batch of 4 waits on an empty buffer, and
// then a take of 4 arrives. A put of 1 begins the linger, which makes the take a senior.
// A put of 3 would now meet both calls, but only the take is due.
//
// Whether any senior is due depends only on the one that needs the fewest items, so the
// seniors are in a heap. A take is promoted at most once, for O(log n).
type seniority struct {
	juniors container.List[claim]
	seniors container.Heap[*claim]
	spares  container.Spares[claim]

	// promotionOwed means that a linger has begun, and the juniors are still to be
	// promoted. The put that brings the first item cannot promote them, because a batch
	// which that put fills has not lingered, and keeps its place. So they are promoted
	// just before the next put, or before the next junior joins them.
	promotionOwed bool
}

// A claim is the place of a blocked take among the juniors or the seniors.
type claim struct {
	least    int
	node     container.Node[claim]
	position int32 // among the seniors; zero for a junior
}

// Before puts the smallest claim first in a [container.Heap].
func (c *claim) Before(other *claim) bool { return c.least < other.least }

// HeapPosition is for a [container.Heap].
func (c *claim) HeapPosition() *int32 { return &c.position }

// add makes a junior of a take that waits for least items.
func (s *seniority) add(least int) *claim {
	if s.promotionOwed {
		s.promote()
	}
	c := s.spares.Get()
	c.least = least
	s.juniors.PushBack(&c.node, c)
	return c
}

func (s *seniority) remove(c *claim) {
	if c.position == 0 {
		s.juniors.Remove(&c.node)
	} else {
		s.seniors.Remove(c)
	}
	s.spares.Put(c)
}

// promote makes every junior a senior.
func (s *seniority) promote() {
	for c := range s.juniors.All() {
		s.juniors.Remove(&c.node)
		s.seniors.Update(c)
	}
	s.promotionOwed = false
}
