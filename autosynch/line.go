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
// rules for the action of [Monitor.Serve]: they may change the state, but must be brief
// and must not block or use the monitor. Guard, DueAt, When and Committed follow the
// package's rules for expressions, so they only read. A panic in any of them is raised
// in the call that it ran for, and no other.
//
// Every function sees the same address for one call's value, as do the functions given
// to [Line.DoFunc]. The address is valid until the call is over.
type Operation[S, R any] struct {
	// Guard reports whether a call can go ahead. It is asked only of the first in
	// line, which holds up the rest.
	Guard func(s *S, r *R) bool

	// DueAt returns a time from which the first in line goes ahead although its Guard
	// is false, as for a timeout. Body is called either way, and has to tell the two
	// cases apart. The zero time means never. The clock is read as for [Since].
	DueAt func(s *S, r *R) time.Time

	// When returns the predicate that a call waits for, and is asked once, as the call
	// arrives. In a line with a When, a call that can go ahead overtakes those that cannot.
	When func(s *S, r *R) Predicate[S]

	// Body carries out a call, which is no longer in the line. The call returns its error.
	Body func(s *S, r *R) error

	// Cancel is called in place of Body for a call that has left the line because its
	// context ended or its condition panicked. Use it to undo what the arrive function
	// of [Line.DoFunc] did to the state.
	Cancel func(s *S, r *R)

	// Committed reports whether it is too late for a call to give up, as for a sender
	// whose item a receiver has already taken. The call then waits until it is due,
	// whatever becomes of its context.
	Committed func(s *S, r *R) bool

	// Describe returns the text of a blocked call for a [Snapshot]. ahead is the value of the call
	// before it in line, or nil. It must not write, block or use the monitor.
	Describe func(s *S, r, ahead *R) string

	// Reset clears the value of a [Line.DoFunc] that is over, which would otherwise be
	// zeroed. The value may be reused by a later call, in any line of the same type, so
	// Reset can keep a buffer in it for that call. It must clear everything else. It may
	// run outside the monitor.
	Reset func(r *R)
}

// A Line is a queue of the blocked calls of one [Operation] on a monitor, in order of
// arrival. A call is due when it can go ahead. The goroutine that makes it due runs its
// Body on leaving the monitor, as for [Monitor.Serve], so the caller wakes with nothing
// left to do. Make a Line with [NewLine].
//
// A monitor may have several lines, and other waiters beside them. Of all who are due,
// the one that has waited longest goes first. An exit calls one Guard for each line
// that is not empty, and again after each call that it serves. So keep lines few: in
// place of a line for each of many keys, use one line with a When, which is indexed.
//
// The checks of [WithInvariant] see a call that has to wait only once it has joined
// the line, so an invariant may compare the state with [Line.Len].
//
// After its first calls, a line allocates only for a call that sleeps and can be cancelled.
type Line[S, R any] struct {
	engine engine.Line[S, R]
}

// NewLine returns an empty line for op on m. It does not enter m, so it may be called
// inside m or outside. It counts as a use of m, which must not be copied afterwards.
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
// If arrive's change makes older waiters due, the call goes after them. A call that adds
// a permit and then asks for one thus leaves that permit to whoever was waiting for it.
//
// If the call succeeds, depart is called to read the value. It may be nil.
//
// arrive and depart run on the caller's goroutine, so they and what they refer to can
// stay on its stack. Otherwise they follow the rules for Body.
func (l *Line[S, R]) DoFunc(ctx context.Context, arrive func(s *S, r *R) (done bool, err error), depart func(r *R)) error {
	if arrive == nil {
		panic("autosynch: DoFunc of a nil function")
	}
	return l.engine.DoFunc(ctx, arrive, depart)
}

// Len returns the number of calls in line. A new call does not count while arrive, Guard
// or When is asked about it on arrival. It counts once it has joined the line, so a Guard
// that is asked again sees its own call counted. It no longer counts in its Body or Cancel.
// A call whose context has ended counts until it has left the line. Its leaving is an exit
// from the monitor like any other, so a condition that reads Len is evaluated again.
//
// Len and the other methods that look at the line must be called inside the monitor,
// and their pointers are valid only there. Guards and expressions may call Len and Front.
func (l *Line[S, R]) Len() int { return l.engine.Len() }

// Front returns the value of the first call in line, or nil. See [Line.Len].
func (l *Line[S, R]) Front() *R { return l.engine.Front() }

// All iterates over the values of the calls in line, first to last, and the loop may
// change them. A call that it yields can still give up unless it is Committed.
//
// It leaves out calls that have given up, and those hold up nobody from then on. They
// are in the line until the caller leaves the monitor, though, and [Line.Front] may return
// one. If such a call becomes Committed before then, it succeeds like any other committed
// call. See also [Line.Len].
func (l *Line[S, R]) All() iter.Seq[*R] { return l.engine.All }

// MoveToFront moves the calls that match ahead of the others, and keeps the order
// within both groups. Since a Guard is asked only about the first call, this is how to
// end calls further back, such as those that a lowered limit has made too large. It does
// not change who is served first in a line that has a When. See [Line.Len].
func (l *Line[S, R]) MoveToFront(match func(r *R) bool) {
	if match == nil {
		panic("autosynch: MoveToFront of a nil function")
	}
	l.engine.MoveToFront(match)
}
