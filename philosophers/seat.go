package philosophers

import (
	"fmt"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/internal/container"
)

type state struct {
	tickets uint64                // given out so far, which is also the next one
	called  container.List[claim] // have their forks, and are still to be woken
	spare   container.Spares[claim]
}

// calledSeat is the seat to wake next. The monitor serves the oldest of those
// who wait for it, and that is the first claim of the seat.
var calledSeat = autosynch.Eq(func(s *state) int {
	if s.called.Empty() {
		return -1
	}
	return s.called.Head.Owner.seat.number
})

// A seat shares a fork with each neighbour.
type seat struct {
	number      int
	left, right *seat
	eating      bool
	hungry      container.List[claim] // by ticket
}

// rivals are the seats that use a fork of at.
func (at *seat) rivals() [3]*seat { return [...]*seat{at, at.left, at.right} }

// obstacle returns a seat that keeps ticket from eating here, or nil.
func (at *seat) obstacle(ticket uint64) *seat {
	for _, rival := range at.rivals() {
		if rival.eating || !rival.hungry.Empty() && rival.hungry.Head.Owner.ticket < ticket {
			return rival
		}
	}
	return nil
}

// callAround gives out the forks that at has stopped using or wanting.
func (s *state) callAround(at *seat) {
	for _, rival := range at.rivals() {
		if first := rival.hungry.Head; first != nil && rival.obstacle(first.Owner.ticket) == nil {
			c := first.Owner
			rival.hungry.Remove(first)
			rival.eating, c.called = true, true
			s.called.PushBack(first, c)
		}
	}
}

// A claim is the [autosynch.Request] of a hungry philosopher.
type claim struct {
	inLine container.Node[claim] // of its seat, or of the called
	seat   *seat
	ticket uint64
	called bool
}

func (s *state) join(at *seat) *claim {
	c := s.spare.Get()
	c.seat, c.ticket, c.called = at, s.tickets, false
	s.tickets++
	at.hungry.PushBack(&c.inLine, c)
	return c
}

func (c *claim) Serve(s *state) {
	s.called.Remove(&c.inLine)
	s.spare.Put(c)
}

func (c *claim) Withdraw(s *state) {
	if c.called {
		s.called.Remove(&c.inLine)
		c.seat.eating = false
	} else {
		c.seat.hungry.Remove(&c.inLine)
	}
	s.callAround(c.seat)
	s.spare.Put(c)
}

func (c *claim) Describe(*state) string {
	rival, doing := c.seat.obstacle(c.ticket), "waiting"
	if rival.eating {
		doing = "eating"
	}
	return fmt.Sprintf("seat %d, behind seat %d, which is %s", c.seat.number, rival.number, doing)
}
