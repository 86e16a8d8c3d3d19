//go:build explore

package scenarios_test

import (
	"context"

	"github.com/autosynch/monitors/internal/test/testkit"
	"github.com/autosynch/monitors/structures"
)

var _ = register("Pool", []scenario{
	cancelledFirst("", func() (func(context.Context) error, func()) {
		p := structures.NewPool(1, func(context.Context) (int, error) { return 0, nil }, nil)
		lease, _ := p.Acquire(background)
		return func(ctx context.Context) error { return testkit.ErrorOf(p.Acquire(ctx)) }, lease.Release
	}),
})
