//go:build explore

package scenarios_test

import (
	"context"

	"github.com/autosynch/monitors/barber"
	"github.com/autosynch/monitors/internal/test/explore"
)

// A checkedShop tests that a call succeeds exactly if its haircut is over.
type checkedShop struct {
	*barber.Shop[int]
	begun, over [2]bool // by customer
}

func newCheckedShop() *checkedShop { return &checkedShop{Shop: barber.NewShop[int](2)} }

func (s *checkedShop) visiting(ctx context.Context, customer int) func() {
	return func() {
		err := s.Visit(ctx, customer)
		expect(s.over[customer] == (err == nil), "haircut over is %v with error %v", s.over[customer], err)
		expect(s.begun[customer] == s.over[customer], "left during the haircut")
	}
}

func (s *checkedShop) serving(ctx context.Context) func() {
	return func() {
		cut := false
		err := s.Serve(ctx, func(customer int) {
			cut, s.begun[customer] = true, true
			explore.Await("cut", nil)
			s.over[customer] = true
		})
		expect(cut == (err == nil), "cut is %v with error %v", cut, err)
	}
}

var _ = register("Barber", []scenario{
	{"CustomerGivesUp", 2, func() {
		s, ctx := newCheckedShop(), explore.NewContext()
		together(s.visiting(ctx, 0), s.serving(background), ctx.Cancel)
		s.Close()
	}},
	{"BarberGivesUp", 2, func() {
		s, ctx := newCheckedShop(), explore.NewContext()
		parked("first", s.serving(ctx))
		parked("second", s.serving(background))
		together(s.visiting(background, 0), ctx.Cancel)
		expect(s.over[0], "the customer was not served")
		s.Close()
	}},
	{"Close", 2, func() {
		s := newCheckedShop()
		parked("first", s.visiting(background, 0))
		together(s.visiting(background, 1), s.serving(background), s.Close)
		expect(!s.begun[1], "the first customer was overtaken")
	}},
})
