package autosynch

import "context"

// Observe waits until p holds at a moment when nobody is inside the monitor,
// and does not enter. It misses no such moment, however brief, but p may be
// false again when it returns. One exit releases all observers that it satisfies.
//
// If ctx is done before that moment, or already at the call, Observe returns
// ctx.Err().
func (m *Monitor[S]) Observe(ctx context.Context, p Predicate[S]) error {
	return m.engine.Observe(ctx, p.formula)
}

// Notify is [Monitor.Observe] for a select statement. It returns a channel that
// is closed once p has held. If ctx ends first, the request is withdrawn and
// the channel is never closed. Cancel ctx when the channel is no longer wanted,
// or the request stays until p holds.
//
// If p panics during the call, so does Notify. A later panic has no goroutine
// to be raised in, and closes the channel so that the receiver does not hang.
func (m *Monitor[S]) Notify(ctx context.Context, p Predicate[S]) <-chan struct{} {
	return m.engine.Notify(ctx, p.formula)
}
