package autosynch

import "golang.org/x/exp/constraints"

// A ThresholdExpr is a shared expression that goroutines wait on to pass a
// bound. Its waiters are kept in a search tree by key, so leaving the monitor
// costs one evaluation and O(log n) comparisons for n distinct keys.
//
// A ThresholdExpr is immutable and belongs to no monitor. Declare it once,
// with [Threshold]. Its comparisons do not allocate unless T is a string type.
type ThresholdExpr[S any, T constraints.Ordered] struct {
	expr  expr
	value func(*S) T
	atoms [4 * variantsPerOperator]atom
}

// The first variant of each operator of a ThresholdExpr.
const (
	atLeast variant = iota * variantsPerOperator
	above
	atMost
	below
)

// Threshold returns the expression that f computes, for use in ordered
// comparisons. f must follow the package's rules for expressions. Threshold
// panics if f is nil.
func Threshold[T constraints.Ordered, S any](f func(*S) T) *ThresholdExpr[S, T] {
	if f == nil {
		panic("autosynch: Threshold of a nil function")
	}
	return newThreshold(f, lastExprID.Add(1), labelOf(f))
}

func newThreshold[T constraints.Ordered, S any](f func(*S) T, id uint64, l label) *ThresholdExpr[S, T] {
	e := &ThresholdExpr[S, T]{value: f}
	e.expr.typed, e.expr.label = e, l
	e.expr.init(id, thresholdTag, e.atoms[:], greater|equal, greater, less|equal, less)
	bindReader(&e.expr, f)
	return e
}

// AtLeast returns the predicate e >= key.
func (e *ThresholdExpr[S, T]) AtLeast(key T) Predicate[S] { return e.bound(atLeast, key) }

// Above returns the predicate e > key.
func (e *ThresholdExpr[S, T]) Above(key T) Predicate[S] { return e.bound(above, key) }

// AtMost returns the predicate e <= key.
func (e *ThresholdExpr[S, T]) AtMost(key T) Predicate[S] { return e.bound(atMost, key) }

// Below returns the predicate e < key.
func (e *ThresholdExpr[S, T]) Below(key T) Predicate[S] { return e.bound(below, key) }

func (e *ThresholdExpr[S, T]) bound(operator variant, key T) Predicate[S] {
	if !e.expr.encoding.scalar || isNaN(key) {
		return e.boundBoxed(operator, key)
	}
	return Predicate[S]{formula: formula{first: &e.atoms[operator], firstKey: e.expr.encoding.ordinal(bitsOf(key))}}
}

func (e *ThresholdExpr[S, T]) boundBoxed(operator variant, key T) Predicate[S] {
	e.expr.mustBeMade()
	hash, ok := hashKey(key)
	return Predicate[S]{formula: boxedComparison(&e.atoms[operator], orderedKey[T]{key}, hash, ok)}
}

// Named returns an expression like e that a [Snapshot] shows as name.
func (e *ThresholdExpr[S, T]) Named(name string) *ThresholdExpr[S, T] {
	e.expr.mustBeMade()
	named := newThreshold(e.value, lastExprID.Add(1), label{name: name})
	named.expr.setEntry(e.expr.entry)
	return named
}

func (e *ThresholdExpr[S, T]) compare(s statePointer, key boxedKey) outcome {
	return orderedKey[T]{e.value(s.(*S))}.compare(key)
}

func (e *ThresholdExpr[S, T]) search(s statePointer, ix *index) *bucket {
	v := orderedKey[T]{e.value(s.(*S))}
	return ix.oldest(&probe{against: func(b *bucket) outcome { return v.compare(b.boxed.key) }})
}

func (e *ThresholdExpr[S, T]) formatCurrent(s statePointer) string {
	return formatValue(e.value(s.(*S)))
}

func (e *ThresholdExpr[S, T]) formatOrdinal(ordinal uint64) string {
	return formatValue(fromBits[T](e.expr.encoding.bits(ordinal)))
}
