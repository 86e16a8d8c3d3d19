package linearize

import (
	"math"
	"slices"
	"time"

	"github.com/anishathalye/porcupine"
)

// A span is when a call began and ended, by the clock of a testing/synctest bubble.
// That clock moves only while every goroutine is blocked. So a call that saw it
// move had joined the line before then, and took effect after its last move.
type span struct{ from, to time.Time }

// A move is a call taking effect, or joining the line.
type move struct {
	call           int
	joins, blocked bool
}

type lined[S comparable] struct {
	state S
	line  string // a rune for each call that is blocked, oldest first
}

// explainsInOrder is Explains with the line of blocked calls as part of the state.
func (m Model[S, Op]) explainsInOrder(h *History[Op]) bool {
	opOf := func(call int) Op { return h.calls[call].Input.(Op) }
	step := func(s lined[S], mv move) (_ lined[S], ok bool) {
		line, op := []rune(s.line), opOf(mv.call)
		if mv.joins {
			return lined[S]{s.state, string(append(line, rune(mv.call)))}, true
		}
		ahead := line
		if mv.blocked {
			at := slices.Index(line, rune(mv.call))
			ahead, s.line = line[:at], string(line[:at])+string(line[at+1:])
		}
		if slices.ContainsFunc(ahead, func(call rune) bool { return m.Follows(op, opOf(int(call))) }) {
			return s, false
		}
		s.state, ok = m.Step(s.state, op)
		return s, ok
	}
	return porcupine.CheckOperations(porcupine.Model{
		Init: func() any { return lined[S]{state: m.Initial} },
		Step: func(s, mv, _ any) (bool, any) {
			next, ok := step(s.(lined[S]), mv.(move))
			return ok, next
		},
	}, h.moves())
}

func (h *History[Op]) moves() (moves []porcupine.Operation) {
	for i, c := range h.calls {
		s := h.spans[i]
		blocked := !s.from.Equal(s.to)
		if blocked {
			_, joined := h.ticksAt(s.from)
			moves = append(moves, porcupine.Operation{Input: move{call: i, joins: true}, Call: c.Call, Return: joined})
			c.Call, _ = h.ticksAt(s.to)
		}
		c.Input = move{call: i, blocked: blocked}
		moves = append(moves, c)
	}
	return moves
}

// ticksAt returns the first and last reading of the logical clock at time t.
func (h *History[Op]) ticksAt(t time.Time) (first, last int64) {
	first = math.MaxInt64
	for i, c := range h.calls {
		if h.spans[i].from.Equal(t) {
			first, last = min(first, c.Call), max(last, c.Call)
		}
		if h.spans[i].to.Equal(t) {
			first, last = min(first, c.Return), max(last, c.Return)
		}
	}
	return first, last
}
