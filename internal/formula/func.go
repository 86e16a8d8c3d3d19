package formula

// Func returns the formula that f computes.
func Func[S any](f func(*S) bool) Formula {
	if f == nil {
		panic("autosynch: Func of a nil function")
	}
	return newFunc(func(s State, _ *Tally) (uint64, bool) { return boolOrdinal(f(s.(*S))), false }, test[S](f), labelOf(f))
}

// Named returns p, which must be the result of Func, under a name.
func (p Formula) Named(name string) Formula {
	p.MustBeMade()
	e := p.first.Expr
	if p.second != nil || p.first.variant != 0 || e.Tag != NoneTag || e.label.formula.first != nil {
		panic("autosynch: Named on a predicate that is not a plain Func; name its expressions")
	}
	return newFunc(e.Read, e.Test, label{name: name})
}

func boolOrdinal(b bool) uint64 {
	if b {
		return 1
	}
	return 0
}

// newFunc returns the comparison of read's result with true.
func newFunc(read func(State, *Tally) (uint64, bool), t Test, l label) Formula {
	e := &struct {
		expr  Expr
		atoms [variantsPerOperator]Atom
	}{}
	e.expr.Read, e.expr.Test, e.expr.label, e.expr.Integer = read, t, l, true
	e.expr.init(lastExprID.Add(1), NoneTag, e.atoms[:], Equal)
	return Formula{first: &e.atoms[0], firstKey: boolOrdinal(true)}
}

// untagged returns p as one opaque literal, which counts as one evaluation.
func untagged(p Formula) Formula {
	return newFunc(func(s State, t *Tally) (uint64, bool) {
		defer func(counted uint64) { t.Evaluations = counted }(t.Evaluations)
		return boolOrdinal(p.Holds(s, t)), false
	}, nil, label{formula: p})
}

// A Test is the user's function of a Func, with no wrapper around it.
type Test interface {
	// FirstTrue calls the tests in turn, but for those that are nil. It returns the
	// index of the first that is true, or else len(tests), and how many were nil.
	// All are on the same state type as the receiver.
	FirstTrue(s State, tests []Test) (at, gaps int)
}

type test[S any] func(*S) bool

func (test[S]) FirstTrue(state State, tests []Test) (at, gaps int) {
	s := state.(*S)
	for i, erased := range tests {
		if f, ok := erased.(test[S]); !ok {
			gaps++
		} else if f(s) {
			return i, gaps
		}
	}
	return len(tests), gaps
}
