package formula

// Func returns the formula that f computes.
func Func[S any](f func(*S) bool) Formula {
	if f == nil {
		panic("autosynch: Func of a nil function")
	}
	return newFunc(func(s State) (uint64, bool) { return boolOrdinal(f(s.(*S))), false }, labelOf(f))
}

// Named returns p, which must be the result of Func, under a name.
func (p Formula) Named(name string) Formula {
	p.MustBeMade()
	e := p.first.Expr
	if p.second != nil || p.first.variant != 0 || e.Tag != NoneTag || e.label.formula.first != nil {
		panic("autosynch: Named on a predicate that is not a plain Func; name its expressions")
	}
	return newFunc(e.Read, label{name: name})
}

func boolOrdinal(b bool) uint64 {
	if b {
		return 1
	}
	return 0
}

// newFunc returns the comparison of test's result with true.
func newFunc(test func(State) (uint64, bool), l label) Formula {
	e := &struct {
		Expr  Expr
		atoms [variantsPerOperator]Atom
	}{}
	e.Expr.Read, e.Expr.label = test, l
	e.Expr.init(lastExprID.Add(1), NoneTag, e.atoms[:], Equal)
	return Formula{first: &e.atoms[0], firstKey: boolOrdinal(true)}
}

// untagged returns p as one opaque literal, which counts as one evaluation.
func untagged(p Formula) Formula {
	return newFunc(func(s State) (uint64, bool) {
		var uncounted uint64
		return boolOrdinal(p.Holds(s, &uncounted)), false
	}, label{formula: p})
}
