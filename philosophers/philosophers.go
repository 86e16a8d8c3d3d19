// Package philosophers solves the dining philosophers problem with a monitor.
//
// Philosophers sit round a table with a fork between each pair, and need both of theirs
// to eat. Taking one at a time deadlocks, and waiting until both are free can starve.
// Here they ask for both in one step, and eat when first for both. There is no cycle and
// nobody is overtaken, but a fork can lie unused while its next user waits for the other.
// Each waits on two entries of an [autosynch.Table], so a meal costs distant seats nothing.
package philosophers

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/autosynch/monitors/autosynch"
)

// A Table seats philosophers. It is safe for concurrent use. Make one with [NewTable].
type Table struct {
	m     autosynch.Monitor[state]
	seats int

	once   sync.Once // makes the line at first use, so that a new Table can be copied
	hungry *autosynch.Line[state, meal]
}

type state struct {
	tickets uint64
	wanted  [][]meal                     // for each fork, oldest first; made by the first meal
	first   autosynch.Table[int, uint64] // the ticket that has each fork, or is about to
}

type meal struct {
	ticket uint64
	forks  [2]int // the left one has the number of the seat
}

// NewTable returns a table with seats numbered from zero. It panics with fewer than two.
func NewTable(seats int) *Table {
	if seats < 2 {
		panic("philosophers: fewer than two seats")
	}
	return &Table{seats: seats}
}

func (t *Table) makeLine() {
	forks := make([]*autosynch.EqExpr[state, uint64], t.seats)
	first := autosynch.EqTable(func(s *state) *autosynch.Table[int, uint64] { return &s.first })
	for fork := range forks {
		forks[fork] = first.At(fork)
	}
	t.hungry = autosynch.NewLine(&t.m, autosynch.Operation[state, meal]{
		When: func(_ *state, m *meal) autosynch.Predicate[state] {
			return forks[m.forks[0]].Is(m.ticket).And(forks[m.forks[1]].Is(m.ticket))
		},
		Cancel: (*state).putDown, Describe: (*state).describe,
	})
}

// Eat waits for both forks of seat, calls eat, and puts them down, also if eat
// panics. eat runs with no lock held. If ctx ends first, or is already done, Eat
// returns ctx.Err() and holds no fork. It panics if there is no such seat.
func (t *Table) Eat(ctx context.Context, seat int, eat func()) error {
	if seat < 0 || seat >= t.seats {
		panic("philosophers: no such seat")
	}
	if eat == nil {
		panic("philosophers: Eat of a nil function")
	}
	if ctx == nil {
		panic("philosophers: nil Context")
	}
	t.once.Do(t.makeLine)
	var mine meal
	err := t.hungry.DoFunc(ctx, func(s *state, m *meal) (done bool, err error) {
		if s.wanted == nil {
			s.wanted = make([][]meal, t.seats)
		}
		m.forks = [2]int{seat, (seat + 1) % t.seats}
		s.ask(m)
		return false, nil
	}, func(m *meal) { mine = *m })
	if err == nil {
		defer t.m.Do(func(s *state) { s.putDown(&mine) })
		eat()
	}
	return err
}

// ask gives m a ticket, and queues it for both of its forks in one step.
func (s *state) ask(m *meal) {
	s.tickets++
	m.ticket = s.tickets
	for _, fork := range m.forks {
		if len(s.wanted[fork]) == 0 {
			s.first.Set(fork, m.ticket)
		}
		s.wanted[fork] = append(s.wanted[fork], *m)
	}
}

// putDown undoes ask, for a meal that is over or was given up.
func (s *state) putDown(m *meal) {
	for _, fork := range m.forks {
		s.wanted[fork] = slices.DeleteFunc(s.wanted[fork], func(other meal) bool { return other == *m })
		if len(s.wanted[fork]) > 0 {
			s.first.Set(fork, s.wanted[fork][0].ticket)
		}
	}
}

func (s *state) describe(m, _ *meal) string {
	ahead, doing := s.wanted[m.forks[0]][0], "waiting"
	if ahead == *m {
		ahead = s.wanted[m.forks[1]][0]
	}
	if s.wanted[ahead.forks[0]][0] == s.wanted[ahead.forks[1]][0] {
		doing = "eating"
	}
	return fmt.Sprintf("seat %d, behind seat %d, which is %s", m.forks[0], ahead.forks[0], doing)
}

// Snapshot describes the blocked calls, as [autosynch.Monitor.Snapshot] does.
func (t *Table) Snapshot() autosynch.Snapshot { return t.m.Snapshot() }
