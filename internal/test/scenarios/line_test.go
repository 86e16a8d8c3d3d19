//go:build explore

package scenarios_test

import (
	"context"
	"slices"
	"time"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/internal/test/explore"
	"github.com/autosynch/monitors/internal/test/testkit"
)

// An order is a call for items.
type order struct {
	items     int
	committed bool
}

// A shop has a line of orders, and records those that it has filled.
type shop struct {
	checked
	line   *autosynch.Line[world, order]
	filled []int
}

func newShop() *shop {
	s := new(shop)
	s.line = s.newLine(func(w *world, o *order) bool { return o.items <= w.items || o.committed })
	return s
}

func (s *shop) newLine(guard func(*world, *order) bool) *autosynch.Line[world, order] {
	return autosynch.NewLine(&s.monitor, autosynch.Operation[world, order]{
		Guard:     guard,
		DueAt:     func(w *world, _ *order) time.Time { return w.began },
		Committed: func(_ *world, o *order) bool { return o.committed },
		Body: func(w *world, o *order) error {
			s.body(w, addItems(-o.items))
			s.filled = append(s.filled, o.items)
			return nil
		},
	})
}

func (s *shop) ordering(ctx context.Context, items int) func() {
	return func() {
		err := s.line.DoFunc(ctx, func(_ *world, o *order) (done bool, err error) {
			o.items = items
			return false, nil
		}, nil)
		expect(slices.Contains(s.filled, items) == (err == nil), "filled %v, and the order of %d has error %v", s.filled, items, err)
	}
}

func (s *shop) expectFilled(want ...int) {
	expect(slices.Equal(s.filled, want), "filled %v, want %v", s.filled, want)
}

// plainLine has calls that take as many items as their value, with nothing optional.
func plainLine(m *checked, guard func(*world, *int) bool) *autosynch.Line[world, int] {
	return autosynch.NewLine(&m.monitor, autosynch.Operation[world, int]{
		Guard: guard,
		Body: func(w *world, n *int) error {
			m.body(w, addItems(-*n))
			w.turn++
			*n = w.turn
			return nil
		},
	})
}

func enoughItems(w *world, n *int) bool { return *n <= w.items }

// goingAs expects a call for n items to be served in the given turn.
func goingAs(turn int, l *autosynch.Line[world, int], n int) func() {
	return func() {
		got, err := l.Do(background, n)
		expect(got == turn && err == nil, "turn %d and error %v, want turn %d", got, err, turn)
	}
}

var _ = registerUnindexed("Line", []scenario{
	cancelledFirst("", func() (func(context.Context) error, func()) {
		m := new(checked)
		l := plainLine(m, enoughItems)
		return func(ctx context.Context) error { return testkit.ErrorOf(l.Do(ctx, 1)) }, m.doing(addItems(1))
	}),
	{"Order", 3, func() {
		m := new(checked)
		l := plainLine(m, enoughItems)
		parked("large", goingAs(1, l, 2))
		together(goingAs(2, l, 1), m.doing(addItems(1)), m.doing(addItems(2)))
	}},
	{"OldestOfTwoLines", 2, func() {
		m := new(checked)
		a, b := plainLine(m, enoughItems), plainLine(m, enoughItems)
		parked("first", goingAs(1, a, 1))
		parked("second", goingAs(2, b, 1))
		parked("plain", m.waiting(background, hasItems(1), func(w *world) { w.turn++ }))
		parked("fourth", goingAs(4, a, 1))
		together(m.doing(addItems(1)), m.doing(addItems(2)))
	}},
	{"GuardReadsTheLength", 3, func() {
		m := new(checked)
		var l *autosynch.Line[world, int]
		l = plainLine(m, func(w *world, _ *int) bool { return l.Len() == 2 || w.turn > 0 })
		call := func() { _, _ = l.Do(background, 0) }
		together(call, call)
	}},
	{"ArrivalChangesTheState", 3, func() {
		s := newShop()
		together(s.ordering(background, 1), func() {
			_ = s.line.DoFunc(background, func(w *world, _ *order) (done bool, err error) {
				w.items++
				return false, nil
			}, nil)
		})
	}},
	{"ArrivalLetsTheOlderGoFirst", 3, func() {
		s, ctx := newShop(), explore.NewContext()
		parked("older", goingAs(1, plainLine(&s.checked, enoughItems), 1))
		together(ctx.Cancel, func() {
			err := s.line.DoFunc(ctx, func(w *world, o *order) (done bool, err error) {
				w.items++
				o.items = 1
				return false, nil
			}, nil)
			expect(err != nil, "the newcomer had the item")
		})
		s.do(addItems(1))
	}},
	{"ArrivalComesAfterTheTime", 3, func() {
		s := newShop()
		s.do(begin(explore.Epoch.Add(1)))
		parked("older", s.ordering(background, 2))
		together(func() {
			explore.Advance(1)
			_ = s.line.DoFunc(background, func(*world, *order) (done bool, err error) {
				s.expectFilled(2)
				return true, nil
			}, nil)
		})
	}},
	{"CommittedAfterItWasLeftOut", 3, func() {
		s, ctx := newShop(), explore.NewContext()
		parked("sender", s.ordering(ctx, 2))
		committed := false
		together(ctx.Cancel, s.doing(func(*world) {
			_ = slices.Collect(s.line.All())
			if o := s.line.Front(); o != nil {
				o.committed, committed = true, true
			}
		}))
		expect(committed == (len(s.filled) == 1), "committed is %v, and filled %v", committed, s.filled)
	}},
	{"CancelledHead", 3, func() {
		s, ctx := newShop(), explore.NewContext()
		s.do(addItems(1))
		parked("large", s.ordering(ctx, 2))
		together(s.ordering(background, 1), ctx.Cancel, s.doing(addItems(2)))
		expect(s.filled[len(s.filled)-1] == 1, "filled %v", s.filled)
	}},
	{"CommittedAgainstCancel", 3, func() {
		s, ctx := newShop(), explore.NewContext()
		parked("first", s.ordering(ctx, 2))
		parked("second", s.ordering(background, 1))
		var committed []int
		together(ctx.Cancel, func() {
			s.do(func(*world) {
				for o := range s.line.All() {
					o.committed, committed = true, append(committed, o.items)
				}
			})
			s.expectFilled(committed...)
		})
	}},
	{"DueAt", 2, func() {
		s, ctx := newShop(), explore.NewContext()
		s.do(begin(explore.Epoch.Add(1)))
		parked("first", s.ordering(ctx, 2))
		together(s.ordering(background, 1), advancing(1), ctx.Cancel)
		expect(s.filled[len(s.filled)-1] == 1, "filled %v", s.filled)
	}},
	{"GuardPanics", 2, func() {
		m := new(checked)
		l := plainLine(m, func(w *world, n *int) bool { return w.closed && 1 / *n > 0 })
		parked("first", func() { expect(panicOf(goingAs(0, l, 0)) != nil, "no panic") })
		together(goingAs(1, l, 1), m.doing(closeWorld))
	}},
})
