package autosynch

// An EqExpr is a shared expression that goroutines wait on for equality. Its
// waiters are kept in a hash table by key, so leaving the monitor costs one
// evaluation and one lookup however many of them there are.
//
// An EqExpr is immutable and belongs to no monitor. Declare it once, with [Eq].
type EqExpr[S any, K comparable] struct {
	expr  expr
	value func(*S) K
	atoms [variantsPerOperator]atom
}

// Eq returns the expression that f computes, for use with [EqExpr.Is].
// f must follow the package's rules for expressions. Eq panics if f is nil.
func Eq[K comparable, S any](f func(*S) K) *EqExpr[S, K] {
	if f == nil {
		panic("autosynch: Eq of a nil function")
	}
	return newEq(f, lastExprID.Add(1), labelOf(f))
}

func newEq[K comparable, S any](f func(*S) K, id uint64, l label) *EqExpr[S, K] {
	e := &EqExpr[S, K]{value: f}
	e.expr.typed, e.expr.label = e, l
	e.expr.init(id, equivalenceTag, e.atoms[:], equal)
	bindReader(&e.expr, f)
	return e
}

// Is returns the predicate e == key. It does not allocate if K is a boolean,
// integer or floating-point type.
func (e *EqExpr[S, K]) Is(key K) Predicate[S] {
	if !e.expr.encoding.scalar || isNaN(key) {
		return e.isBoxed(key)
	}
	return Predicate[S]{formula: formula{first: &e.atoms[0], firstKey: e.expr.encoding.ordinal(bitsOf(key))}}
}

func (e *EqExpr[S, K]) isBoxed(key K) Predicate[S] {
	e.expr.mustBeMade()
	hash, ok := hashKey(key)
	return Predicate[S]{formula: boxedComparison(&e.atoms[0], eqKey[K]{key}, hash, ok)}
}

// Named returns an expression like e that a [Snapshot] shows as name.
func (e *EqExpr[S, K]) Named(name string) *EqExpr[S, K] {
	e.expr.mustBeMade()
	named := newEq(e.value, lastExprID.Add(1), label{name: name})
	named.expr.setEntry(e.expr.entry)
	return named
}

func (e *EqExpr[S, K]) compare(s statePointer, key boxedKey) outcome {
	return eqKey[K]{e.value(s.(*S))}.compare(key)
}

func (e *EqExpr[S, K]) search(s statePointer, ix *index) *bucket {
	v := eqKey[K]{e.value(s.(*S))}
	hash, _ := hashKey(v.value) // If it fails, v equals no indexed key and any hash will do.
	return ix.oldest(&probe{word: hash, against: func(b *bucket) outcome { return v.compare(b.boxed.key) }})
}

func (e *EqExpr[S, K]) formatCurrent(s statePointer) string { return formatValue(e.value(s.(*S))) }

func (e *EqExpr[S, K]) formatOrdinal(ordinal uint64) string {
	return formatValue(fromBits[K](e.expr.encoding.bits(ordinal)))
}
