//go:build explore

package scenarios_test

import (
	"github.com/autosynch/monitors/internal/test/explore"
	"github.com/autosynch/monitors/pbuffer"
	"github.com/autosynch/monitors/structures"
)

type selectable interface {
	Ready() <-chan struct{}
	Drained() <-chan struct{}
}

// selecting is a user's loop. It calls tryTake whenever q is ready, until q is drained.
func selecting(q selectable, tryTake func()) func() {
	return func() {
		for turns := 0; ; turns++ {
			expect(turns < 5, "the loop spins")
			ready, drained := q.Ready(), q.Drained()
			explore.Await("select", func() bool { return explore.Closed(ready) || explore.Closed(drained) })
			if !explore.Closed(ready) {
				return
			}
			tryTake()
		}
	}
}

var _ = registerUnindexed("Select", []scenario{
	{"BesideATake", 2, func() {
		q, sum := structures.NewQueue[int](2), 0
		together(
			selecting(q, func() { v, _ := q.TryTake(); sum += v }),
			func() { v, _ := q.Take(background); sum += v },
			func() { q.TryPut(1); q.TryPut(2); q.Close() })
		expect(sum == 3, "took %d", sum)
	}},
	{"AnEarlierItem", 2, func() {
		q := newDelays(2)
		q.putting(5)()
		together(selecting(q, func() {
			if _, ok := q.TryTake(); ok {
				q.taken++
			}
		}), q.putting(1), advancing(1))
		expect(q.taken == 1, "the select sleeps on")
		q.Close()
		together(advancing(4))
		expect(q.taken == 2, "%d taken", q.taken)
	}},
	{"TheLineOfTakersGivesUp", 2, func() {
		b, ctx := pbuffer.New[int](2, pbuffer.FIFO()), explore.NewContext()
		parked("take of two", func() { _, _ = b.Take(ctx, 2) })
		together(selecting(b, func() { b.TryTakeInto([]int{0}) }), func() { b.TryPut(1) }, ctx.Cancel)
		expect(b.Len() == 0, "the select sleeps on")
		b.Close()
	}},
})
