package structures

import (
	"cmp"
	"context"
	"sync"
	"sync/atomic"

	"golang.org/x/exp/constraints"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/internal/errs"
	"github.com/autosynch/monitors/internal/values"
)

// A Watermark is a value that only rises, such as a log index or a resource
// version, and lets goroutines wait until it reaches theirs. Advancing costs
// O(log n) for each waiter that it releases, and nothing for the rest.
//
// The zero Watermark is ready to use and stands at the zero T.
type Watermark[T constraints.Ordered] struct {
	m autosynch.Monitor[mark[T]]

	// Until this is set, a wait that ends need not enter to ask why.
	closing atomic.Bool

	// Made by the first wait: a generic type has no package-level variables.
	once   sync.Once
	value  *autosynch.ThresholdExpr[mark[T], T]
	closed autosynch.Predicate[mark[T]]
}

type mark[T constraints.Ordered] struct {
	value  T
	closed bool
}

// Advance raises the watermark to v. It does nothing if the watermark is there
// already or is closed. It panics if v is NaN.
func (w *Watermark[T]) Advance(v T) {
	if values.IsNaN(v) {
		panic("structures: watermark advanced to NaN")
	}
	s := w.m.Enter()
	defer w.m.Exit()
	if v > s.value && !s.closed {
		s.value = v
	}
}

// Load returns the present value.
func (w *Watermark[T]) Load() T {
	s := w.m.Enter()
	defer w.m.Exit()
	return s.value
}

// Wait waits until the watermark is at v or above. It fails with [ErrClosed] if
// the watermark is closed below v, and with [ErrTooLarge] if v is NaN.
func (w *Watermark[T]) Wait(ctx context.Context, v T) error {
	errs.MustBeContext(ctx, "structures")
	if values.IsNaN(v) {
		return cmp.Or(ctx.Err(), ErrTooLarge)
	}
	if err := w.m.Observe(ctx, w.settled(v)); err != nil {
		return err
	}
	if w.closing.Load() && w.Load() < v {
		return ErrClosed
	}
	return nil
}

// Notify is [Watermark.Wait] for a select statement. It returns a channel that
// is closed when the watermark reaches v or is closed; Load tells which. If ctx
// ends first, the request is withdrawn and the channel is never closed. Notify
// panics if v is NaN.
func (w *Watermark[T]) Notify(ctx context.Context, v T) <-chan struct{} {
	errs.MustBeContext(ctx, "structures")
	if values.IsNaN(v) {
		panic("structures: watermark asked to notify of NaN")
	}
	return w.m.Notify(ctx, w.settled(v))
}

func (w *Watermark[T]) settled(v T) autosynch.Predicate[mark[T]] {
	w.once.Do(func() {
		w.value = autosynch.Threshold(func(s *mark[T]) T { return s.value }).Described(func(s *mark[T], wanted T) string {
			return "wants " + values.Format(wanted) + "; stands at " + values.Format(s.value)
		})
		w.closed = autosynch.Func(func(s *mark[T]) bool { return s.closed })
	})
	return w.value.AtLeast(v).Or(w.closed)
}

// Close fixes the watermark where it is, and fails every wait for more, now and
// later. Closing again does nothing.
func (w *Watermark[T]) Close() {
	w.closing.Store(true)
	w.m.Do(func(s *mark[T]) { s.closed = true })
}

// Snapshot describes the blocked calls, as [autosynch.Monitor.Snapshot] does.
func (w *Watermark[T]) Snapshot() autosynch.Snapshot { return w.m.Snapshot() }
