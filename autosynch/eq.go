package autosynch

import "github.com/autosynch/monitors/internal/formula"

// An EqExpr is a shared expression that goroutines wait on for equality. Its
// waiters are kept in a hash table by key, so leaving the monitor costs one
// evaluation and one lookup however many of them there are.
//
// An EqExpr is immutable and belongs to no monitor. Declare it once, with [Eq].
type EqExpr[S any, K comparable] struct {
	expr formula.Eq[S, K]
}

// Eq returns the expression that f computes, for use with [EqExpr.Is].
// f must follow the package's rules for expressions. Eq panics if f is nil.
func Eq[K comparable, S any](f func(*S) K) *EqExpr[S, K] {
	e := new(EqExpr[S, K])
	e.expr.Init(f)
	return e
}

// Is returns the predicate e == key. It does not allocate if K is a boolean,
// integer or floating-point type.
func (e *EqExpr[S, K]) Is(key K) Predicate[S] {
	return Predicate[S]{formula: e.expr.Is(key)}
}

// Named returns an expression like e that a [Snapshot] shows as name.
func (e *EqExpr[S, K]) Named(name string) *EqExpr[S, K] {
	named := new(EqExpr[S, K])
	named.expr.InitNamed(&e.expr, name)
	return named
}

// Described is [ThresholdExpr.Described] for equality.
func (e *EqExpr[S, K]) Described(describe func(s *S, key K) string) *EqExpr[S, K] {
	described := new(EqExpr[S, K])
	described.expr.InitDescribed(&e.expr, describe)
	return described
}
