package formula

import "github.com/autosynch/monitors/internal/values"

// An Eq is an expression that is compared for equality.
type Eq[S any, K comparable] struct {
	expr  Expr
	value func(*S) K
	atoms [variantsPerOperator]Atom
}

// Init makes e the expression that f computes.
func (e *Eq[S, K]) Init(f func(*S) K) {
	if f == nil {
		panic("autosynch: Eq of a nil function")
	}
	e.init(f, lastExprID.Add(1), labelOf(f))
}

// InitNamed makes e an expression like from, under a name.
func (e *Eq[S, K]) InitNamed(from *Eq[S, K], name string) {
	e.initLike(from, label{name: name, words: from.expr.label.words})
}

// InitDescribed makes e an expression like from, whose waiters f describes.
func (e *Eq[S, K]) InitDescribed(from *Eq[S, K], f func(*S, K) string) {
	e.initLike(from, wordedBy(from.expr.label, f, func(key BoxedKey) K { return key.(eqKey[K]).value }))
}

func (e *Eq[S, K]) initLike(from *Eq[S, K], l label) {
	from.expr.mustBeMade()
	e.init(from.value, lastExprID.Add(1), l)
	e.expr.setEntry(from.expr.Entry)
}

func (e *Eq[S, K]) init(f func(*S) K, id uint64, l label) {
	e.value, e.expr.typed, e.expr.label = f, e, l
	e.expr.init(id, EquivalenceTag, e.atoms[:], Equal)
	bindReader(&e.expr, f)
}

// Is returns e == key.
func (e *Eq[S, K]) Is(key K) Formula {
	if !e.expr.Integer {
		return e.isInGeneral(key)
	}
	return Formula{first: &e.atoms[0], firstKey: bitsOf(key) ^ e.expr.encoding.signBit}
}

func (e *Eq[S, K]) isInGeneral(key K) Formula {
	e.expr.mustBeMade()
	if e.expr.encoding.float && !values.IsNaN(key) {
		return Formula{first: &e.atoms[0], firstKey: e.expr.encoding.ordinal(bitsOf(key))}
	}
	hash, ok := HashKey(key)
	return boxedComparison(&e.atoms[0], eqKey[K]{key}, hash, ok)
}

func (e *Eq[S, K]) compare(s State, key BoxedKey) Outcome {
	return eqKey[K]{e.value(s.(*S))}.Compare(key)
}

func (e *Eq[S, K]) load(s State, old Cell) (Cell, uint64) {
	c, ok := old.(*eqKey[K])
	if !ok {
		c = new(eqKey[K])
	}
	c.value = e.value(s.(*S))
	hash, _ := HashKey(c.value) // If it fails, the value equals no indexed key and any hash will do.
	return c, hash
}

func (e *Eq[S, K]) formatCurrent(s State) string { return values.Format(e.value(s.(*S))) }

func (e *Eq[S, K]) formatOrdinal(ordinal uint64) string {
	return values.Format(fromBits[K](e.expr.encoding.bits(ordinal)))
}
