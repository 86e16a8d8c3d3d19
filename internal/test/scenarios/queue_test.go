//go:build explore

package scenarios_test

import (
	"context"

	"github.com/autosynch/monitors/internal/test/explore"
	"github.com/autosynch/monitors/internal/test/testkit"
	"github.com/autosynch/monitors/structures"
)

var _ = register("Queue", []scenario{
	cancelledFirst("Put", func() (func(context.Context) error, func()) {
		q := structures.NewQueue[int](1)
		q.TryPut(1)
		return func(ctx context.Context) error { return q.Put(ctx, 2) }, func() { q.TryTake() }
	}),
	cancelledFirst("Take", func() (func(context.Context) error, func()) {
		q := structures.NewQueue[int](1)
		return func(ctx context.Context) error { return testkit.ErrorOf(q.Take(ctx)) }, func() { q.TryPut(1) }
	}),
	{"HandOverAndClose", 2, func() {
		q, ctx := structures.NewQueue[int](1), explore.NewContext()
		put, taken := 0, 0
		take := func(ctx context.Context) func() {
			return func() {
				v, _ := q.Take(ctx)
				taken += v
			}
		}
		parked("first", take(ctx))
		together(take(background), func() { ctx.Cancel(); q.Close() }, func() {
			for v := 1; v <= 2 && q.Put(background, v) == nil; v++ {
				put += v
			}
		})
		left, _ := q.TryTake()
		expect(put == taken+left, "put %d, took %d and left %d", put, taken, left)
	}},
})
