package autosynch

import (
	"time"

	"github.com/autosynch/monitors/internal/formula"
)

// A SinceExpr is the time that has passed since an instant in the state. It
// lets goroutines wait for a deadline, a linger or a delay that may be moved or
// cleared while they wait. Its waiters are indexed like those of a threshold.
//
// A monitor has one timer for all who wait on time, and none while nobody does.
// It reads the clock only to evaluate a SinceExpr, and follows the clock of
// [testing/synctest].
//
// A SinceExpr is immutable and belongs to no monitor. Declare it once, with [Since].
type SinceExpr[S any] struct{ expr formula.Since[S] }

// Since returns the expression for the time since the instant that f returns.
// The zero time means never. f must follow the package's rules for expressions,
// so it does not read the clock itself. Since panics if f is nil.
//
// An instant from [time.Now], or derived from one by Add, is measured by the monotonic
// clock. Any other is measured by the wall clock. If the wall clock is set back, the wait
// grows longer. If it is set forward, the wait ends at the next exit from the monitor, or
// else when it would have ended without the change.
func Since[S any](f func(*S) time.Time) *SinceExpr[S] {
	e := new(SinceExpr[S])
	e.expr.Init(f)
	return e
}

// AtLeast returns the predicate !t.IsZero() && time.Since(t) >= d, for the instant
// t. A deadline is AtLeast(0), and a negative d comes true before t. As in
// [time.Since], a span of more than 292 years either way counts as that long.
// AtLeast does not allocate.
//
// The negation of this predicate holds while t is zero or it is too early. Time alone
// can make the negation false, so it held when the wait ended but may no longer hold
// in the function that runs after the wait.
func (e *SinceExpr[S]) AtLeast(d time.Duration) Predicate[S] {
	return Predicate[S]{formula: e.expr.AtLeast(d)}
}

// Named returns an expression like e that a [Snapshot] shows as since(name).
func (e *SinceExpr[S]) Named(name string) *SinceExpr[S] {
	named := new(SinceExpr[S])
	named.expr.InitNamed(&e.expr, name)
	return named
}
