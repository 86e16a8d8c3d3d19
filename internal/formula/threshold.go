package formula

import (
	"golang.org/x/exp/constraints"

	"github.com/autosynch/monitors/internal/values"
)

// A Threshold is an expression that is compared by order.
type Threshold[S any, T constraints.Ordered] struct {
	expr  Expr
	value func(*S) T
	atoms [4 * variantsPerOperator]Atom
}

// An Operator is one of a Threshold's comparisons: the first of its variants.
type Operator variant

// The operators.
const (
	AtLeast Operator = iota * variantsPerOperator
	Above
	AtMost
	Below
)

// Init makes e the expression that f computes.
func (e *Threshold[S, T]) Init(f func(*S) T) {
	if f == nil {
		panic("autosynch: Threshold of a nil function")
	}
	e.init(f, lastExprID.Add(1), labelOf(f))
}

// InitNamed makes e an expression like from, under a name.
func (e *Threshold[S, T]) InitNamed(from *Threshold[S, T], name string) {
	e.initLike(from, label{name: name, words: from.expr.label.words})
}

// InitDescribed makes e an expression like from, whose waiters f describes.
func (e *Threshold[S, T]) InitDescribed(from *Threshold[S, T], f func(*S, T) string) {
	e.initLike(from, wordedBy(from.expr.label, f, func(key BoxedKey) T { return key.(orderedKey[T]).value }))
}

func (e *Threshold[S, T]) initLike(from *Threshold[S, T], l label) {
	from.expr.mustBeMade()
	e.init(from.value, lastExprID.Add(1), l)
	e.expr.setEntry(from.expr.Entry)
}

func (e *Threshold[S, T]) init(f func(*S) T, id uint64, l label) {
	e.value, e.expr.typed, e.expr.label = f, e, l
	e.expr.init(id, ThresholdTag, e.atoms[:], Greater|Equal, Greater, Less|Equal, Less)
	bindReader(&e.expr, f)
}

// Bound returns the comparison of e with key.
func (e *Threshold[S, T]) Bound(op Operator, key T) Formula {
	if !e.expr.Integer {
		return e.boundInGeneral(op, key)
	}
	return Formula{first: &e.atoms[op], firstKey: bitsOf(key) ^ e.expr.encoding.signBit}
}

func (e *Threshold[S, T]) boundInGeneral(op Operator, key T) Formula {
	e.expr.mustBeMade()
	if e.expr.encoding.float && !values.IsNaN(key) {
		return Formula{first: &e.atoms[op], firstKey: e.expr.encoding.ordinal(bitsOf(key))}
	}
	hash, ok := HashKey(key)
	return boxedComparison(&e.atoms[op], orderedKey[T]{key}, hash, ok)
}

func (e *Threshold[S, T]) compare(s State, key BoxedKey) Outcome {
	return orderedKey[T]{e.value(s.(*S))}.Compare(key)
}

func (e *Threshold[S, T]) load(s State, old Cell) (Cell, uint64) {
	c, ok := old.(*orderedKey[T])
	if !ok {
		c = new(orderedKey[T])
	}
	c.value = e.value(s.(*S))
	return c, 0
}

func (e *Threshold[S, T]) formatCurrent(s State) string { return values.Format(e.value(s.(*S))) }

func (e *Threshold[S, T]) formatOrdinal(ordinal uint64) string {
	return values.Format(fromBits[T](e.expr.encoding.bits(ordinal)))
}
