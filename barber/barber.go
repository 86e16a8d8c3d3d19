// Package barber solves the sleeping barber problem with a monitor: a service with a
// bounded waiting room that turns customers away when it is full. It shows a wait in two
// stages: a customer can give up while waiting, but is committed once a barber has begun.
package barber

import (
	"context"
	"errors"
	"fmt"
	"sync"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/pbuffer"
)

var (
	// ErrFull reports that no barber and no chair was free.
	ErrFull = errors.New("barber: no free chair")
	// ErrClosed reports that the shop closed before the haircut began. It is the one
	// ErrClosed that all packages of this module share.
	ErrClosed = pbuffer.ErrClosed
)

// A Shop pairs customers of type T with barbers, both in order of arrival. A barber is
// any caller of [Shop.Serve]. It is safe for concurrent use. Make one with [NewShop].
type Shop[T any] struct {
	m      autosynch.Monitor[state]
	chairs int
	made   bool

	once               sync.Once // makes the lines at first use, so that a new Shop can be copied
	customers, barbers *autosynch.Line[state, haircut[T]]
}

// Customers draw rising tickets, and their haircuts begin in that order.
type state struct {
	lastAdmitted uint64 // Close lowers it to lastBegun, which takes back the tickets in between
	lastBegun    uint64
	lastOver     uint64 // haircuts end in any order; each customer leaves before the next ends
	cutting      int    // haircuts that have begun and are not over
	closed       bool
}

var (
	lastOver     = autosynch.Eq(func(s *state) uint64 { return s.lastOver })
	lastAdmitted = autosynch.Threshold(func(s *state) uint64 { return s.lastAdmitted })
)

// A haircut is the value of a call in either line. A barber's is zero until it begins.
type haircut[T any] struct {
	customer T
	ticket   uint64
	begun    bool
}

// NewShop returns an open shop with that many chairs to wait in. With none, only
// a sleeping barber lets a customer in. It panics if chairs is negative.
func NewShop[T any](chairs int) *Shop[T] {
	if chairs < 0 {
		panic("barber: negative number of chairs")
	}
	return &Shop[T]{chairs: chairs, made: true}
}

func (shop *Shop[T]) makeLines() {
	hasBegun := func(_ *state, h *haircut[T]) bool { return h.begun }
	failUnlessBegun := func(_ *state, h *haircut[T]) error {
		if !h.begun {
			return ErrClosed
		}
		return nil
	}
	shop.customers = autosynch.NewLine(&shop.m, autosynch.Operation[state, haircut[T]]{
		// A customer leaves when the haircut is over, or the ticket is taken back.
		When: func(_ *state, h *haircut[T]) autosynch.Predicate[state] {
			return lastOver.Is(h.ticket).Or(lastAdmitted.Below(h.ticket))
		},
		Committed: hasBegun, Body: failUnlessBegun,
		Describe: func(s *state, h, _ *haircut[T]) string {
			if h.begun {
				return "customer, being served"
			}
			return fmt.Sprintf("customer, waiting for a barber; %d in the waiting room", shop.customers.Len()-s.cutting)
		},
	})
	shop.barbers = autosynch.NewLine(&shop.m, autosynch.Operation[state, haircut[T]]{
		Guard:     func(s *state, h *haircut[T]) bool { return h.begun || s.closed },
		Committed: hasBegun, Body: failUnlessBegun,
		Describe: func(*state, *haircut[T], *haircut[T]) string { return "barber, waiting for a customer" },
	})
}

// Visit waits until a barber has served customer. It fails at once with [ErrFull] if
// there is nowhere to wait. If ctx ends or the shop closes before the haircut begins, it
// returns ctx.Err() or [ErrClosed]; after that it waits for the barber to finish.
func (shop *Shop[T]) Visit(ctx context.Context, customer T) error {
	shop.prepare(ctx)
	return shop.customers.DoFunc(ctx, func(s *state, me *haircut[T]) (done bool, err error) {
		if s.closed {
			return true, ErrClosed
		}
		s.lastAdmitted++
		*me = haircut[T]{customer: customer, ticket: s.lastAdmitted}
		for barber := range shop.barbers.All() { // Wake the first, if any is asleep.
			me.begin(s, barber)
			return false, nil
		}
		if shop.customers.Len() >= shop.chairs && shop.seated() >= shop.chairs {
			return true, ErrFull
		}
		return false, nil
	}, nil)
}

// Serve sleeps until there is a customer and calls cut, with no lock held. The
// customer leaves when cut returns or panics. If ctx ends or the shop closes
// before there is one, Serve returns ctx.Err() or [ErrClosed].
func (shop *Shop[T]) Serve(ctx context.Context, cut func(customer T)) error {
	if cut == nil {
		panic("barber: Serve of a nil function")
	}
	shop.prepare(ctx)
	var job haircut[T]
	err := shop.barbers.DoFunc(ctx, func(s *state, me *haircut[T]) (done bool, err error) {
		for next := range shop.customers.All() {
			if !next.begun {
				next.begin(s, me)
				break
			}
		}
		return me.begun, nil
	}, func(me *haircut[T]) { job = *me })
	if err == nil {
		defer shop.m.Do(func(s *state) {
			s.lastOver = job.ticket
			s.cutting--
		})
		cut(job.customer)
	}
	return err
}

// begin gives a customer's haircut to a barber. From then on neither can give up.
func (h *haircut[T]) begin(s *state, barber *haircut[T]) {
	h.begun = true
	s.lastBegun = h.ticket
	s.cutting++
	*barber = *h
}

// seated counts the customers who wait for a barber and have not given up.
func (shop *Shop[T]) seated() (n int) {
	for h := range shop.customers.All() {
		if !h.begun {
			n++
		}
	}
	return n
}

// prepare begins a blocking call.
func (shop *Shop[T]) prepare(ctx context.Context) {
	if ctx == nil {
		panic("barber: nil Context")
	}
	if !shop.made {
		panic("barber: zero Shop; make one with NewShop")
	}
	shop.once.Do(shop.makeLines)
}

// Close sends home the waiting customers and the sleeping barbers, and lets no
// more in. Haircuts that have begun are finished. Closing again does nothing.
func (shop *Shop[T]) Close() {
	shop.m.Do(func(s *state) { s.closed, s.lastAdmitted = true, s.lastBegun })
}

// Snapshot describes the blocked calls, as [autosynch.Monitor.Snapshot] does.
func (shop *Shop[T]) Snapshot() autosynch.Snapshot { return shop.m.Snapshot() }
