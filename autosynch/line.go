package autosynch

import (
	"context"
	"iter"
	"time"

	"github.com/autosynch/monitors/internal/engine"
	"github.com/autosynch/monitors/internal/formula"
)

// An Operation is what the calls of a [Line] wait for and do. Its functions are
// given the monitor's state and the call's own value, which carries arguments in
// and results out. It needs either a Guard or a When; the rest may be nil.
//
// They all run inside the monitor, on any goroutine. Body and Cancel follow the
// rules for the action of [Monitor.Serve]. Guard, DueAt, When and Committed follow those
// for expressions. A panic in one is raised in the call that it ran for, and no other.
type Operation[S, R any] struct {
	// Guard reports whether a call can go ahead. It is asked only of the first in
	// line, which holds up the rest.
	Guard func(s *S, r *R) bool

	// DueAt returns a time from which the first in line goes ahead although its Guard
	// is false. The zero time means never. The clock is read as for [Since].
	DueAt func(s *S, r *R) time.Time

	// When returns the predicate that a call waits for, and is asked once, as the call
	// arrives. With it, a call that can go ahead overtakes those that cannot.
	When func(s *S, r *R) Predicate[S]

	// Body carries out a call, which is no longer in the line. The call returns its error.
	Body func(s *S, r *R) error

	// Cancel is called in place of Body for a call that has left the line because its
	// context ended or its condition panicked. It undoes the call's arrival.
	Cancel func(s *S, r *R)

	// Committed reports whether it is too late for a call to give up, as when another
	// has counted on it. The call then waits on, whatever becomes of its context.
	Committed func(s *S, r *R) bool

	// Describe returns the text of a blocked call for a [Snapshot]. ahead is the value of the call
	// before it in line, or nil. It must not write, block or use the monitor.
	Describe func(s *S, r, ahead *R) string

	// Reset takes the place of zeroing the value of a [Line.DoFunc] that is over, so
	// that a buffer in it can serve a later call, in any line of the same type. It
	// must let go of all else. It may run outside the monitor.
	Reset func(r *R)
}

// A Line is the calls of one [Operation] on a monitor, in order of arrival. Whoever
// makes a call due carries it out on leaving the monitor, as for [Monitor.Serve], so
// the caller wakes with nothing left to do. Make one with [NewLine].
//
// A monitor may have several lines, and other waiters beside them. Of all who are due,
// the one that has waited longest goes first. An exit calls one Guard for each line
// that is not empty, and again after each call that it serves.
//
// Once under way, a line allocates only for a call that sleeps and can be cancelled.
type Line[S, R any] struct {
	engine engine.Line[S, R]
}

// NewLine returns an empty line for op on m. That is a use of m, but does not enter it.
// It panics unless op has either a Guard or else a When and no DueAt.
func NewLine[S, R any](m *Monitor[S], op Operation[S, R]) *Line[S, R] {
	switch {
	case m == nil:
		panic("autosynch: NewLine on a nil Monitor")
	case (op.Guard == nil) == (op.When == nil):
		panic("autosynch: NewLine needs either a Guard or a When")
	case op.DueAt != nil && op.Guard == nil:
		panic("autosynch: NewLine with a DueAt and no Guard")
	}
	inner := engine.Operation[S, R]{
		Guard: op.Guard, DueAt: op.DueAt, Body: op.Body, Cancel: op.Cancel,
		Committed: op.Committed, Describe: op.Describe, Reset: op.Reset,
	}
	if op.Body == nil {
		inner.Body = func(*S, *R) error { return nil }
	}
	if when := op.When; when != nil {
		inner.When = func(s *S, r *R) formula.Formula { return when(s, r).formula }
	}
	l := new(Line[S, R])
	l.engine.Init(&m.engine, inner)
	return l
}

// Do enters the monitor and waits in line with the value r. It returns r as the
// operation left it, and the error of Body. If ctx is done before the call is due,
// or already at the call, Body is not called and the error is ctx.Err().
//
// The return of Body synchronizes before that of Do.
func (l *Line[S, R]) Do(ctx context.Context, r R) (R, error) { return l.engine.Do(ctx, r) }

// DoFunc is [Line.Do] with a step on arrival. Unless ctx is already done, it calls
// arrive inside the monitor, to fill in the call's value. arrive may change the state.
// If it returns done or an error, the call is over and does not join the line.
//
// If the call succeeds, depart is called to read the value. It may be nil.
//
// Both run on the caller's goroutine, so they and what they refer to can stay on its
// stack. Otherwise they follow the rules for Body.
func (l *Line[S, R]) DoFunc(ctx context.Context, arrive func(s *S, r *R) (done bool, err error), depart func(r *R)) error {
	if arrive == nil {
		panic("autosynch: DoFunc of a nil function")
	}
	return l.engine.DoFunc(ctx, arrive, depart)
}

// Len returns the number of calls in line. A call whose context has ended counts until
// it has left, which is an exit like any other.
//
// Len and the other methods that look at the line must be called inside the monitor,
// and their pointers are valid only there. Guards and expressions may call Len and Front.
func (l *Line[S, R]) Len() int { return l.engine.Len() }

// Front returns the value of the first call in line, or nil. See [Line.Len].
func (l *Line[S, R]) Front() *R { return l.engine.Front() }

// All iterates over the values of the calls in line, first to last, and may change
// them. It leaves out calls that have given up, and those hold up nobody from then on.
// A call that it yields can still give up unless it is Committed. See [Line.Len].
func (l *Line[S, R]) All() iter.Seq[*R] { return l.engine.All }

// MoveToFront moves the calls that match ahead of the others, and keeps the order
// within both. It lets a Guard see calls that have become hopeless. It does not
// change who is served first in a line that has a When. See [Line.Len].
func (l *Line[S, R]) MoveToFront(match func(r *R) bool) {
	if match == nil {
		panic("autosynch: MoveToFront of a nil function")
	}
	l.engine.MoveToFront(match)
}
