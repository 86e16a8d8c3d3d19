//go:build explore

package scenarios_test

import (
	"context"

	"github.com/autosynch/monitors/internal/test/explore"
	"github.com/autosynch/monitors/philosophers"
)

var _ = register("Philosophers", []scenario{
	cancelledFirst("", func() (func(context.Context) error, func()) {
		table, full := philosophers.NewTable(2), false
		parked("neighbour", func() {
			_ = table.Eat(background, 1, func() { explore.Await("eat", func() bool { return full }) })
		})
		return func(ctx context.Context) error { return table.Eat(ctx, 0, func() {}) }, func() { full = true }
	}),
})
