package barber

import (
	"fmt"

	"github.com/autosynch/monitors/internal/container/line"
)

type state[T any] struct {
	waiting      line.Line[*visit[T]]
	asleep       line.Line[*visit[T]] // barbers, and the customer each is given
	roused       int                  // barbers who were given one, and are still to be woken
	lastFinished uint64               // a customer's ticket
	closed       bool
}

// leaving is the ticket of the customer who may leave. Haircuts end in any
// order, so each customer waits for a ticket of their own. One is enough to
// remember, since the barber serves that wait on the way out.
func (s *state[T]) leaving() uint64 {
	if s.closed && s.waiting.Len() > 0 {
		return s.waiting.Front().Ticket
	}
	return s.lastFinished
}

// rousesBarber is what all barbers wait for. The monitor serves the oldest
// first, and that is the one who was given a customer.
func (s *state[T]) rousesBarber() bool { return s.roused > 0 || s.closed }

// pair gives the first customer to the first barber, if there are both. From
// then on neither can give up.
func (s *state[T]) pair() {
	if s.waiting.Live(1) && s.asleep.Live(1) {
		s.asleep.Call().Value = s.beginHaircut()
		s.roused++
	}
}

func (s *state[T]) beginHaircut() *visit[T] {
	v := s.waiting.Call().Value
	v.begun = true
	return v
}

// A visit is the [autosynch.Request] of a customer. The barber may use it from
// begun until finished.
type visit[T any] struct {
	customer        T
	ticket          uint64
	place           *line.Place[*visit[T]] // nil after the first wait
	begun, finished bool
}

func (v *visit[T]) Serve(s *state[T]) { v.Withdraw(s) }

func (v *visit[T]) Withdraw(s *state[T]) {
	if v.place != nil {
		s.waiting.Leave(v.place)
		v.place = nil
	}
}

func (v *visit[T]) Describe(s *state[T]) string {
	if v.begun {
		return "customer, being served"
	}
	return fmt.Sprintf("customer, waiting for a barber; %d in the waiting room", s.waiting.Len())
}

// A nap is the [autosynch.Request] of a sleeping barber.
type nap[T any] struct {
	place *line.Place[*visit[T]]
	given *visit[T] // nil if the barber gave up or was sent home
}

func (n *nap[T]) Serve(s *state[T]) { n.Withdraw(s) }

func (n *nap[T]) Withdraw(s *state[T]) {
	if n.given = n.place.Value; n.given != nil {
		s.roused--
	}
	s.asleep.Leave(n.place)
	n.place = nil
}

func (n *nap[T]) Describe(*state[T]) string { return "barber, waiting for a customer" }
