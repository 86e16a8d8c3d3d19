package autosynch

import (
	"context"

	"github.com/autosynch/monitors/internal/engine"
)

// Serve is [Monitor.When] with an action that may run on another goroutine. The
// goroutine that makes p true calls action as it leaves the monitor, goes on to the
// next waiter that is due, and then wakes all whom it has served. They need not enter
// again, and so resume in parallel: prefer Serve where goroutines work between calls.
//
// No newcomer can enter between p coming true and action, unless an older plain waiter
// is due and has to be woken first. A plain waiter is one that enters by itself, as in When.
//
// Serve returns nil exactly if action was called. If ctx is done before p holds,
// or already at the call, it returns ctx.Err(). Served and plain waiters go in
// one order, oldest first, and each action counts as an exit for observers.
//
// action must be brief, and must not block, use the monitor or call
// [runtime.Goexit]. The goroutine that leaves runs all the actions that are due, and
// calls that arrive meanwhile cannot add to that work. A panic in action is raised in
// the caller of Serve alone. The return of action synchronizes before that of Serve.
//
// A closure that is given to Serve escapes to the heap. A [Line] does without that
// allocation, and is faster where the order is first come, first served.
func (m *Monitor[S]) Serve(ctx context.Context, p Predicate[S], action func(*S)) error {
	if action == nil {
		panic("autosynch: Serve of a nil function")
	}
	return engine.Serve(ctx, &m.engine, p.formula, actionRequest[S](action))
}

// A Request is the work that a caller of [Monitor.ExitWhen] waits to have done. Exactly
// one of its methods is called, once, inside the monitor and on any goroutine.
// Both follow the rules for the action of [Monitor.Serve].
//
// If it also has a method Describe(*S) string, a [Snapshot] shows the result of
// that in place of the predicate. Describe must not change the state.
type Request[S any] interface {
	// Serve is called with the predicate true.
	Serve(*S)
	// Withdraw is called if the wait fails, to undo what the caller did before ExitWhen.
	Withdraw(*S)
}

// ExitWhen is [Monitor.Serve] for a goroutine that is inside the monitor, perhaps
// to take a place in a queue. r becomes the youngest waiter, and the caller leaves.
// Even if p holds already, older waiters that are due go first.
//
// A [Line] does the same with less code, and keeps the queue itself.
//
// ExitWhen always returns outside the monitor, also with an error or a panic, so
// it takes the place of [Monitor.Exit] and cannot be used under a deferred one. It
// returns nil exactly if r was served. The monitor has then let go of r, which can
// be used again.
func (m *Monitor[S]) ExitWhen(ctx context.Context, p Predicate[S], r Request[S]) error {
	if r == nil {
		m.Exit()
		panic("autosynch: ExitWhen of a nil Request")
	}
	return engine.ExitWhen(ctx, &m.engine, p.formula, engine.Request[S](r))
}

type actionRequest[S any] func(*S)

func (f actionRequest[S]) Serve(s *S)  { f(s) }
func (f actionRequest[S]) Withdraw(*S) {}
