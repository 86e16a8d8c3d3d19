// Package barber solves the sleeping barber problem with a monitor: a service
// with a bounded waiting room that turns customers away when it is full.
//
// As a lesson, it shows a wait in two stages. A customer can give up while in
// the waiting room, but not once a barber has begun.
package barber

import (
	"cmp"
	"context"
	"errors"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/internal/container/line"
	"github.com/autosynch/monitors/internal/container/ring"
	"github.com/autosynch/monitors/internal/errs"
)

var (
	// ErrFull reports that no barber and no chair was free.
	ErrFull = errors.New("barber: no free chair")
	// ErrClosed reports that the shop closed before the haircut began.
	ErrClosed = errs.ErrClosed
)

// A Shop pairs customers of type T with barbers, both in order of arrival. A
// barber is any goroutine that calls [Shop.Serve]. It is safe for concurrent
// use. Make one with [NewShop].
type Shop[T any] struct {
	m      autosynch.Monitor[state[T]]
	chairs int

	roused  *autosynch.ThresholdExpr[state[T], uint64]
	leaving *autosynch.EqExpr[state[T], uint64]
	closed  autosynch.Predicate[state[T]]
}

type state[T any] struct {
	waiting    line.Line[visit[T]]
	asleep     line.Line[*line.Place[visit[T]]] // barbers, and the customer each is given
	lastRoused uint64                           // a barber's ticket
	finished   ring.Ring[uint64]                // tickets of customers yet to leave
	closed     bool
}

type visit[T any] struct {
	customer T
	begun    bool
}

// NewShop returns an open shop with that many chairs to wait in. With none, only
// a sleeping barber lets a customer in. It panics if chairs is negative.
func NewShop[T any](chairs int) *Shop[T] {
	if chairs < 0 {
		panic("barber: negative number of chairs")
	}
	return &Shop[T]{
		chairs: chairs,
		roused: autosynch.Threshold(func(s *state[T]) uint64 { return s.lastRoused }).Named("roused"),
		leaving: autosynch.Eq(func(s *state[T]) uint64 {
			if s.finished.Len() == 0 {
				return line.NoTicket
			}
			return s.finished.Front()
		}).Named("leaving"),
		closed: autosynch.Func(func(s *state[T]) bool { return s.closed }).Named("closed"),
	}
}

// Visit waits until a barber has served customer. It fails at once with
// [ErrFull] if there is nowhere to wait. If ctx ends or the shop closes before
// the haircut begins, it returns ctx.Err() or [ErrClosed]; after that it waits
// for the barber to finish.
func (shop *Shop[T]) Visit(ctx context.Context, customer T) error {
	s := shop.m.Enter()
	defer shop.m.Exit()
	if err := shop.refuse(ctx, s); err != nil {
		return err
	}
	me := s.waiting.JoinUntil(ctx.Done(), visit[T]{customer: customer})
	defer s.waiting.Leave(me)
	s.pair()
	if s.waiting.Len() > shop.chairs {
		return ErrFull
	}
	myTurnToLeave := shop.leaving.Is(me.Ticket)
	if !me.Value.begun {
		if err := shop.m.WaitUntil(ctx, myTurnToLeave.Or(shop.closed)); !me.Value.begun {
			return cmp.Or(err, ErrClosed)
		}
	}
	_ = shop.m.WaitUntil(context.Background(), myTurnToLeave) // Only its context can fail it.
	s.finished.Pop()
	return nil
}

// Serve sleeps until there is a customer and calls cut, with no lock held. The
// customer leaves when cut returns or panics. If ctx ends or the shop closes
// before there is one, Serve returns ctx.Err() or [ErrClosed].
func (shop *Shop[T]) Serve(ctx context.Context, cut func(customer T)) error {
	if cut == nil {
		panic("barber: Serve of a nil function")
	}
	customer, ticket, err := shop.nextCustomer(ctx)
	if err != nil {
		return err
	}
	defer shop.m.Do(func(s *state[T]) { s.finished.Push(ticket) })
	cut(customer)
	return nil
}

func (shop *Shop[T]) nextCustomer(ctx context.Context) (customer T, ticket uint64, err error) {
	s := shop.m.Enter()
	defer shop.m.Exit()
	if err := shop.refuse(ctx, s); err != nil {
		return customer, 0, err
	}
	me := s.asleep.JoinUntil(ctx.Done(), nil)
	defer s.asleep.Leave(me)
	if s.pair(); me.Value == nil {
		if err := shop.m.WaitUntil(ctx, shop.roused.AtLeast(me.Ticket).Or(shop.closed)); me.Value == nil {
			return customer, 0, cmp.Or(err, ErrClosed)
		}
	}
	return me.Value.Value.customer, me.Value.Ticket, nil
}

func (shop *Shop[T]) refuse(ctx context.Context, s *state[T]) error {
	if shop.roused == nil {
		panic("barber: zero Shop; make one with NewShop")
	}
	if err := errs.Ended(ctx, "barber"); err != nil || !s.closed {
		return err
	}
	return ErrClosed
}

// pair gives the first customer to the first barber, if there are both. From
// then on neither can give up.
func (s *state[T]) pair() {
	if s.waiting.Live(1) && s.asleep.Live(1) {
		barber, customer := s.asleep.Call(), s.waiting.Call()
		barber.Value, customer.Value.begun, s.lastRoused = customer, true, barber.Ticket
	}
}

// Close sends home the waiting customers and the sleeping barbers, and lets no
// more in. Haircuts that have begun are finished. Closing again does nothing.
func (shop *Shop[T]) Close() {
	shop.m.Do(func(s *state[T]) { s.closed = true })
}

// Snapshot describes the blocked calls, as [autosynch.Monitor.Snapshot] does.
func (shop *Shop[T]) Snapshot() autosynch.Snapshot { return shop.m.Snapshot() }
