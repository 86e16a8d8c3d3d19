package autosynch

import (
	"golang.org/x/exp/constraints"

	"github.com/autosynch/monitors/internal/formula"
)

// A ThresholdExpr is a shared expression that goroutines wait on to pass a
// bound. Its waiters are kept in a search tree by key, so leaving the monitor
// costs one evaluation and O(log n) comparisons for n distinct keys.
//
// A ThresholdExpr is immutable and belongs to no monitor. Declare it once,
// with [Threshold]. Its comparisons do not allocate unless T is a string type.
type ThresholdExpr[S any, T constraints.Ordered] struct {
	expr formula.Threshold[S, T]
}

// Threshold returns the expression that f computes, for use in ordered
// comparisons. f must follow the package's rules for expressions. Threshold
// panics if f is nil.
func Threshold[T constraints.Ordered, S any](f func(*S) T) *ThresholdExpr[S, T] {
	e := new(ThresholdExpr[S, T])
	e.expr.Init(f)
	return e
}

// AtLeast returns the predicate e >= key.
func (e *ThresholdExpr[S, T]) AtLeast(key T) Predicate[S] {
	return Predicate[S]{formula: e.expr.Bound(formula.AtLeast, key)}
}

// Above returns the predicate e > key.
func (e *ThresholdExpr[S, T]) Above(key T) Predicate[S] {
	return Predicate[S]{formula: e.expr.Bound(formula.Above, key)}
}

// AtMost returns the predicate e <= key.
func (e *ThresholdExpr[S, T]) AtMost(key T) Predicate[S] {
	return Predicate[S]{formula: e.expr.Bound(formula.AtMost, key)}
}

// Below returns the predicate e < key.
func (e *ThresholdExpr[S, T]) Below(key T) Predicate[S] {
	return Predicate[S]{formula: e.expr.Bound(formula.Below, key)}
}

// Named returns an expression like e that a [Snapshot] shows as name.
func (e *ThresholdExpr[S, T]) Named(name string) *ThresholdExpr[S, T] {
	named := new(ThresholdExpr[S, T])
	named.expr.InitNamed(&e.expr, name)
	return named
}

// Described returns an expression like e that gives a [Snapshot] a text of your own.
// If a waiter's predicate begins with a comparison of this expression with key, the
// waiter is shown as describe(s, key). describe must not write, block or use the monitor.
// Described panics if describe is nil.
func (e *ThresholdExpr[S, T]) Described(describe func(s *S, key T) string) *ThresholdExpr[S, T] {
	described := new(ThresholdExpr[S, T])
	described.expr.InitDescribed(&e.expr, describe)
	return described
}
