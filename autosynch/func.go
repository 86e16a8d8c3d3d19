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
	test := func(s statePointer) (uint64, bool) { return boolOrdinal(f(s.(*S))), false }
	return Predicate[S]{formula: newFunc(test, labelOf(f))}
}

// Named returns a predicate like p that a [Snapshot] shows as name. It panics
// unless p is the direct result of [Func]: other predicates are shown in terms
// of their expressions, which have a Named method of their own.
func (p Predicate[S]) Named(name string) Predicate[S] {
	return Predicate[S]{formula: p.formula.named(name)}
}

func (p formula) named(name string) formula {
	p.mustBeMade()
	e := p.first.expr
	if p.second != nil || p.first.variant != 0 || e.tag != noneTag || e.label.formula.first != nil {
		panic("autosynch: Named on a predicate that is not a plain Func; name its expressions")
	}
	return newFunc(e.read, label{name: name})
}

func boolOrdinal(b bool) uint64 {
	if b {
		return 1
	}
	return 0
}

// newFunc returns the comparison of test's result with true.
func newFunc(test func(statePointer) (uint64, bool), l label) formula {
	e := &struct {
		expr  expr
		atoms [variantsPerOperator]atom
	}{}
	e.expr.read, e.expr.label = test, l
	e.expr.init(lastExprID.Add(1), noneTag, e.atoms[:], equal)
	return formula{first: &e.atoms[0], firstKey: boolOrdinal(true)}
}

// untagged returns p as one opaque literal, which counts as one evaluation.
func untagged(p formula) formula {
	return newFunc(func(s statePointer) (uint64, bool) {
		var uncounted uint64
		return boolOrdinal(p.holds(s, &uncounted)), false
	}, label{formula: p})
}
