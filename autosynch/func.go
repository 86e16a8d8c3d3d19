package autosynch

// Func returns the predicate that f computes. It has the paper's None tag: the
// monitor knows nothing of f and must call it on each exit while anyone waits.
// All who wait on one Func predicate share that call, so a flag such as
// "closed" is cheap if it is declared once. A Func made for each wait costs a
// call for each waiter; prefer [Eq] or [Threshold] there.
//
// f must follow the package's rules for expressions. Func panics if f is nil.
func Func[S any](f func(*S) bool) Predicate[S] {
	if f == nil {
		panic("autosynch: Func of a nil function")
	}
	return newFunc(f, labelOf[S](f))
}

// A Func is indexed as the comparison of its result with this key.
const trueOrdinal = 1

func newFunc[S any](f func(*S) bool, l label[S]) Predicate[S] {
	e := &struct {
		expr  expr[S]
		atoms [variantsPerOperator]atom[S]
	}{}
	e.expr.test, e.expr.label = f, l
	e.expr.init(lastExprID.Add(1), noneTag, e.atoms[:], equal)
	return Predicate[S]{first: &e.atoms[0], firstKey: trueOrdinal}
}

// untagged returns p as one opaque literal.
func untagged[S any](p Predicate[S]) Predicate[S] {
	return newFunc(p.opaque, label[S]{formula: p})
}

// opaque evaluates p as a single expression.
func (p Predicate[S]) opaque(s *S) bool {
	var uncounted uint64
	return p.holds(s, &uncounted)
}

// Named returns a predicate like p that a [Snapshot] shows as name. It panics
// unless p is the direct result of [Func]: other predicates are shown in terms
// of their expressions, which have a Named method of their own.
func (p Predicate[S]) Named(name string) Predicate[S] {
	p.mustBeMade()
	e := p.first.expr
	if p.second != nil || p.first.variant != 0 || e == nil || e.test == nil || e.label.formula.first != nil {
		panic("autosynch: Named on a predicate that is not a plain Func; name its expressions")
	}
	return newFunc(e.test, label[S]{name: name})
}
