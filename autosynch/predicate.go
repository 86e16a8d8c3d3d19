package autosynch

import "github.com/autosynch/monitors/internal/formula"

// A Predicate is a condition on a monitor's state. It is an immutable value
// that belongs to no monitor, and is safe to share and reuse.
//
// A predicate means what the same Go expression means, for NaN and negative
// zero too. And and Or short-circuit, so the left side can guard the right.
//
// Building a predicate of one or two comparisons on scalar keys does not
// allocate. Larger ones do; keep them if they are on a hot path. A predicate
// whose disjunctive normal form would pass 64 conjunctions works as a [Func].
//
// The zero Predicate is invalid, and using it panics.
type Predicate[S any] struct {
	_       [0]*S // forbids conversion to a predicate on another type
	formula formula.Formula
}

// And returns the predicate p && q.
func (p Predicate[S]) And(q Predicate[S]) Predicate[S] {
	return Predicate[S]{formula: p.formula.And(q.formula)}
}

// Or returns the predicate p || q.
func (p Predicate[S]) Or(q Predicate[S]) Predicate[S] {
	return Predicate[S]{formula: p.formula.Or(q.formula)}
}

// Not returns the predicate !p.
func (p Predicate[S]) Not() Predicate[S] { return Predicate[S]{formula: p.formula.Not()} }
