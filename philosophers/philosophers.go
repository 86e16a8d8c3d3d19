// Package philosophers solves the dining philosophers problem with a monitor.
//
// Philosophers sit round a table with one fork between each pair, and need both
// of theirs to eat. Taking one fork at a time deadlocks. Waiting until both are
// free does not, but two neighbours who take turns can starve the one between.
//
// Here a hungry philosopher takes a ticket, and eats when both forks are free and
// nobody with an earlier ticket wants either. There is one order for the whole
// table, so there is no cycle and nobody is overtaken. The price is that a fork
// can lie unused while its next user waits for the other.
//
// As a lesson, it shows how to give many different conditions one expression.
// Whoever puts forks down knows the few seats that this can help, and calls them.
// Each philosopher waits for their own seat to be called, so a meal costs nothing
// for those who sit elsewhere.
package philosophers

import (
	"context"
	"runtime"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/internal/errs"
)

// A Table seats philosophers. It is safe for concurrent use. Make one with [NewTable].
type Table struct {
	m     autosynch.Monitor[state]
	seats []seat // belong to the state, but for their number
}

// NewTable returns a table with seats numbered from zero. It panics if there are
// fewer than two.
func NewTable(seats int) *Table {
	if seats < 2 {
		panic("philosophers: fewer than two seats")
	}
	t := &Table{seats: make([]seat, seats)}
	for i := range t.seats {
		t.seats[i] = seat{number: i, left: &t.seats[(i+seats-1)%seats], right: &t.seats[(i+1)%seats]}
	}
	return t
}

// Eat waits for both forks of seat, calls eat, and puts them down, also if eat
// panics. eat runs with no lock held. If ctx ends first, or is already done, Eat
// returns ctx.Err() and holds no fork. It panics if there is no such seat.
func (t *Table) Eat(ctx context.Context, seat int, eat func()) error {
	if seat < 0 || seat >= len(t.seats) {
		panic("philosophers: no such seat")
	}
	if eat == nil {
		panic("philosophers: Eat of a nil function")
	}
	at := &t.seats[seat]
	c, err := t.pickUp(ctx, at)
	if c != nil {
		err = t.m.ExitWhen(ctx, calledSeat.Is(seat), c)
	}
	if err != nil {
		return err
	}
	defer t.putDown(at)
	eat()
	return nil
}

// pickUp takes the forks if nobody is in the way. A claim that has to wait is
// returned, and the caller is then still inside the monitor.
func (t *Table) pickUp(ctx context.Context, at *seat) (c *claim, err error) {
	s := t.m.Enter()
	defer func() {
		if c == nil {
			t.m.Exit()
		}
	}()
	if err := errs.Ended(ctx, "philosophers"); err != nil {
		return nil, err
	}
	if at.obstacle(s.tickets) != nil {
		return s.join(at), nil
	}
	at.eating = true
	return nil, nil
}

// putDown yields if it hands a fork on. Otherwise a caller who is hungry again
// at once would queue behind a neighbour who has not even woken, and hold up the
// other neighbour in turn, until every meal at the table costs a sleep.
func (t *Table) putDown(at *seat) {
	s := t.m.Enter()
	at.eating = false
	s.callAround(at)
	handedOver := !s.called.Empty()
	t.m.Exit()
	if handedOver {
		runtime.Gosched()
	}
}

// Snapshot describes the blocked calls, as [autosynch.Monitor.Snapshot] does.
func (t *Table) Snapshot() autosynch.Snapshot { return t.m.Snapshot() }
