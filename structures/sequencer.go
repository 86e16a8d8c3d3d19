package structures

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/internal/container/turnset"
	"github.com/autosynch/monitors/internal/errs"
)

// ErrTurnUsed reports a turn that was already given to [Sequencer.Do] or
// [Sequencer.Skip].
var ErrTurnUsed = errors.New("structures: turn already used")

// A Sequencer runs turns 0, 1, 2 and so on, one at a time and in that order,
// whatever order they arrive in. Each turn must be given to Do or Skip, or it
// holds up all later ones.
//
// The zero Sequencer is ready to use.
type Sequencer struct {
	m autosynch.Monitor[turns]
}

type turns struct {
	current uint64 // every earlier turn is over, and this one is not
	running bool   // the current turn has begun

	waiting autosynch.Table[uint64, struct{}] // as a set that gives its memory back
	skipped turnset.Set                       // later turns that are over already
}

var currentTurn = autosynch.Eq(func(s *turns) uint64 { return s.current }).Described(func(s *turns, turn uint64) string {
	if s.running {
		return fmt.Sprintf("has turn %d; turn %d is running", turn, s.current)
	}
	return fmt.Sprintf("has turn %d; turn %d was given to neither Do nor Skip", turn, s.current)
})

// Do waits until all earlier turns are over, and calls f. The turn is over when
// f returns or panics. f runs with no lock held and may use the sequencer.
//
// If ctx ends first, or is already done, Do returns ctx.Err() and the turn is
// skipped. It fails with [ErrTurnUsed] if the turn was used before.
func (q *Sequencer) Do(ctx context.Context, turn uint64, f func()) error {
	if f == nil {
		panic("structures: Sequencer.Do of a nil function")
	}
	if err := q.begin(ctx, turn); err != nil {
		return err
	}
	defer q.m.Do(func(s *turns) { s.end(turn) })
	f()
	return nil
}

func (q *Sequencer) begin(ctx context.Context, turn uint64) error {
	s := q.m.Enter()
	defer q.m.Exit()
	err := errs.Ended(ctx, "structures")
	if s.used(turn) {
		return cmp.Or(err, ErrTurnUsed)
	}
	if err == nil && turn != s.current {
		s.waiting.Set(turn, struct{}{})
		err = q.m.WaitUntil(ctx, currentTurn.Is(turn))
		s.waiting.Delete(turn)
	}
	if err != nil {
		s.end(turn)
		return err
	}
	s.running = true
	return nil
}

// Skip gives up a turn, without waiting. It does nothing if the turn was used
// before, so it can be deferred in case Do is never reached.
func (q *Sequencer) Skip(turn uint64) {
	q.m.Do(func(s *turns) {
		if !s.used(turn) {
			s.end(turn)
		}
	})
}

func (s *turns) used(turn uint64) bool {
	_, waiting := s.waiting.Lookup(turn)
	return waiting || turn < s.current || turn == s.current && s.running || s.skipped.Contains(turn)
}

func (s *turns) end(turn uint64) {
	if turn != s.current {
		s.skipped.Add(turn)
		return
	}
	s.current, s.running = s.skipped.TakeRun(turn+1), false
}

// Snapshot describes the blocked calls, as [autosynch.Monitor.Snapshot] does.
func (q *Sequencer) Snapshot() autosynch.Snapshot { return q.m.Snapshot() }
