//go:build explore

package scenarios_test

import (
	"context"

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
})
