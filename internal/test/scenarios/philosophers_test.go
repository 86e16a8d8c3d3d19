//go:build explore

package scenarios_test

import (
	"context"
	"slices"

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
	{"Neighbours", 2, func() {
		d, ctx := newDinner(3), explore.NewContext()
		together(d.eating(background, 0), d.eating(ctx, 1), d.eating(background, 2), ctx.Cancel)
		d.mustBeClear()
	}},
	{"Order", 1, func() {
		d, ctx, full := newDinner(4), explore.NewContext(), false
		parked("0", func() { _ = d.Eat(background, 0, func() { explore.Await("eat", func() bool { return full }) }) })
		parked("1", d.eating(ctx, 1))
		parked("2", d.eating(background, 2))
		together(func() { full = true }, ctx.Cancel, d.eating(background, 3))
		expect(slices.Equal(d.meals, []int{1, 2, 3}) || slices.Equal(d.meals, []int{2, 3}), "meals %v", d.meals)
		d.mustBeClear()
	}},
})

// A dinner tests exclusion, and records the order of meals.
type dinner struct {
	*philosophers.Table
	inUse []bool // by fork
	meals []int
}

func newDinner(seats int) *dinner {
	return &dinner{Table: philosophers.NewTable(seats), inUse: make([]bool, seats)}
}

func (d *dinner) eating(ctx context.Context, seat int) func() {
	left, right := &d.inUse[seat], &d.inUse[(seat+1)%len(d.inUse)]
	return func() {
		_ = d.Eat(ctx, seat, func() {
			expect(!*left && !*right, "seat %d shares a fork", seat)
			*left, *right, d.meals = true, true, append(d.meals, seat)
			explore.Await("eat", nil)
			*left, *right = false, false
		})
	}
}

// mustBeClear deadlocks if a fork is left held or promised.
func (d *dinner) mustBeClear() {
	for seat := range d.inUse {
		d.eating(background, seat)()
	}
}
