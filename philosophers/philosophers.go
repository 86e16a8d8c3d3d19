// Package philosophers solves the dining philosophers problem with a monitor.
//
// Philosophers sit round a table with one fork between each pair, and need both
// of theirs to eat. Taking one fork at a time deadlocks. Waiting until both are
// free does not, but two neighbours who take turns can starve the one between.
//
// Here a hungry philosopher joins the line for both forks in one step, and eats
// when first in both. All lines agree on who came earlier, so there is no cycle
// and nobody is overtaken. The price is that a fork can lie unused while its
// next user waits for the other.
//
// As a lesson, it shows an [autosynch.Table]: each philosopher waits on two
// entries, and putting down a fork costs nothing for those who sit elsewhere.
package philosophers

import (
	"context"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/internal/container/line"
	"github.com/autosynch/monitors/internal/errs"
)

// A Table seats philosophers. It is safe for concurrent use. Make one with [NewTable].
type Table struct {
	m     autosynch.Monitor[state]
	forks []*autosynch.EqExpr[state, uint64] // whose turn it is with each fork
}

type state struct {
	lines []line.Line[struct{}]        // for each fork; the first holds it or is about to
	turns autosynch.Table[int, uint64] // the first ticket of each line that is waited on
}

var turns = autosynch.EqTable(func(s *state) *autosynch.Table[int, uint64] { return &s.turns }).Named("fork")

// NewTable returns a table with seats numbered from zero. It panics if there are
// fewer than two.
func NewTable(seats int) *Table {
	if seats < 2 {
		panic("philosophers: fewer than two seats")
	}
	t := &Table{forks: make([]*autosynch.EqExpr[state, uint64], seats)}
	for fork := range t.forks {
		t.forks[fork] = turns.At(fork)
	}
	t.m.Do(func(s *state) { s.lines = make([]line.Line[struct{}], seats) })
	return t
}

// Eat waits for both forks of seat, calls eat, and puts them down, also if eat
// panics. eat runs with no lock held. If ctx ends first, or is already done, Eat
// returns ctx.Err() and holds no fork. It panics if there is no such seat.
func (t *Table) Eat(ctx context.Context, seat int, eat func()) error {
	if seat < 0 || seat >= len(t.forks) {
		panic("philosophers: no such seat")
	}
	if eat == nil {
		panic("philosophers: Eat of a nil function")
	}
	left, right := claim{fork: seat}, claim{fork: seat + 1}
	if right.fork == len(t.forks) {
		right.fork = 0
	}
	defer t.m.Do(func(s *state) {
		s.leave(left)
		s.leave(right)
	})
	if err := t.pickUp(ctx, &left, &right); err != nil {
		return err
	}
	eat()
	return nil
}

// A claim is a place in the line for a fork.
type claim struct {
	fork  int
	place *line.Place[struct{}]
}

func (t *Table) pickUp(ctx context.Context, left, right *claim) error {
	s := t.m.Enter()
	defer t.m.Exit()
	l, r := &s.lines[left.fork], &s.lines[right.fork]
	left.place, right.place = l.Join(struct{}{}), r.Join(struct{}{})
	if err := errs.Ended(ctx, "philosophers"); err != nil || l.Len() == 1 && r.Len() == 1 {
		return err
	}
	s.callFirst(left.fork)
	s.callFirst(right.fork)
	return t.m.WaitUntil(ctx, t.forks[left.fork].Is(left.place.Ticket).And(t.forks[right.fork].Is(right.place.Ticket)))
}

func (s *state) leave(c claim) {
	s.lines[c.fork].Leave(c.place)
	s.callFirst(c.fork)
}

func (s *state) callFirst(fork int) {
	if first := s.lines[fork].Front(); first != nil {
		s.turns.Set(fork, first.Ticket)
	}
}

// Snapshot describes the blocked calls, as [autosynch.Monitor.Snapshot] does.
func (t *Table) Snapshot() autosynch.Snapshot { return t.m.Snapshot() }
