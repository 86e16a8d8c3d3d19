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
	"sync"

	"github.com/autosynch/monitors/autosynch"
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

	leaving *autosynch.EqExpr[state[T], uint64]
	roused  autosynch.Predicate[state[T]]

	spareVisits, spareNaps sync.Pool
}

// NewShop returns an open shop with that many chairs to wait in. With none, only
// a sleeping barber lets a customer in. It panics if chairs is negative.
func NewShop[T any](chairs int) *Shop[T] {
	if chairs < 0 {
		panic("barber: negative number of chairs")
	}
	return &Shop[T]{
		chairs:      chairs,
		leaving:     autosynch.Eq((*state[T]).leaving),
		roused:      autosynch.Func((*state[T]).rousesBarber),
		spareVisits: sync.Pool{New: func() any { return new(visit[T]) }},
		spareNaps:   sync.Pool{New: func() any { return new(nap[T]) }},
	}
}

// Visit waits until a barber has served customer. It fails at once with
// [ErrFull] if there is nowhere to wait. If ctx ends or the shop closes before
// the haircut begins, it returns ctx.Err() or [ErrClosed]; after that it waits
// for the barber to finish.
func (shop *Shop[T]) Visit(ctx context.Context, customer T) error {
	me, err := shop.sit(ctx, customer)
	if err != nil {
		return err
	}
	defer shop.recycle(me)
	myTurnToLeave := shop.leaving.Is(me.ticket)
	err = shop.m.ExitWhen(ctx, myTurnToLeave, me)
	if !me.begun {
		return cmp.Or(err, ErrClosed)
	}
	if err != nil { // It is too late to give up.
		if shop.m.Enter(); me.finished {
			shop.m.Exit()
			return nil
		}
		return shop.m.ExitWhen(context.Background(), myTurnToLeave, me)
	}
	return nil
}

// sit finds customer a barber or a chair. Unless it fails, it stays inside the monitor.
func (shop *Shop[T]) sit(ctx context.Context, customer T) (me *visit[T], err error) {
	s := shop.m.Enter()
	defer func() {
		if me == nil {
			shop.m.Exit()
		}
	}()
	if err := shop.refuse(ctx, s); err != nil {
		return nil, err
	}
	place := s.waiting.JoinUntil(ctx.Done(), nil)
	me = shop.spareVisits.Get().(*visit[T])
	me.customer, me.ticket, me.place, place.Value = customer, place.Ticket, place, me
	if s.pair(); s.waiting.Len() > shop.chairs {
		me.Withdraw(s)
		shop.recycle(me)
		return nil, ErrFull
	}
	return me, nil
}

func (shop *Shop[T]) recycle(v *visit[T]) {
	*v = visit[T]{}
	shop.spareVisits.Put(v)
}

// Serve sleeps until there is a customer and calls cut, with no lock held. The
// customer leaves when cut returns or panics. If ctx ends or the shop closes
// before there is one, Serve returns ctx.Err() or [ErrClosed].
func (shop *Shop[T]) Serve(ctx context.Context, cut func(customer T)) error {
	if cut == nil {
		panic("barber: Serve of a nil function")
	}
	v, me, err := shop.lookForCustomer(ctx)
	if me != nil {
		err = cmp.Or(shop.m.ExitWhen(ctx, shop.roused, me), ErrClosed)
		v, me.given = me.given, nil
		shop.spareNaps.Put(me)
	}
	if v == nil {
		return err
	}
	defer shop.m.Do(func(s *state[T]) { v.finished, s.lastFinished = true, v.ticket })
	cut(v.customer)
	return nil
}

// lookForCustomer begins a haircut if it can. A barber who has to sleep is
// returned, and the caller is then still inside the monitor.
func (shop *Shop[T]) lookForCustomer(ctx context.Context) (v *visit[T], me *nap[T], err error) {
	s := shop.m.Enter()
	defer func() {
		if me == nil {
			shop.m.Exit()
		}
	}()
	if err := shop.refuse(ctx, s); err != nil {
		return nil, nil, err
	}
	if s.waiting.Live(1) {
		return s.beginHaircut(), nil, nil
	}
	place := s.asleep.JoinUntil(ctx.Done(), nil)
	me = shop.spareNaps.Get().(*nap[T])
	me.place = place
	return nil, me, nil
}

func (shop *Shop[T]) refuse(ctx context.Context, s *state[T]) error {
	if shop.leaving == nil {
		panic("barber: zero Shop; make one with NewShop")
	}
	if err := errs.Ended(ctx, "barber"); err != nil || !s.closed {
		return err
	}
	return ErrClosed
}

// Close sends home the waiting customers and the sleeping barbers, and lets no
// more in. Haircuts that have begun are finished. Closing again does nothing.
func (shop *Shop[T]) Close() {
	shop.m.Do(func(s *state[T]) { s.closed = true })
}

// Snapshot describes the blocked calls, as [autosynch.Monitor.Snapshot] does.
func (shop *Shop[T]) Snapshot() autosynch.Snapshot { return shop.m.Snapshot() }
