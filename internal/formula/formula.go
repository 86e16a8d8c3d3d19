package formula

// A Formula is a Predicate with its state type erased.
type Formula struct {
	// A formula is one literal or two. If second is not nil, its variant says whether they
	// are joined by && or ||. A larger predicate nests: one of its literals is a group. The
	// limit of two keeps a Formula to four words, the most that the compiler keeps in registers.
	first     *Atom
	firstKey  uint64
	second    *Atom
	secondKey uint64
}

// A Literal is one comparison with its key, or a group. Capturing the waiter's own value
// as a key is what the paper calls globalization: it lets any goroutine evaluate the
// comparison. Key is an ordinal, or the hash of a boxed key.
type Literal struct {
	*Atom
	Key uint64
}

// Left returns the first literal.
func (p Formula) Left() Literal { return Literal{p.first, p.firstKey} }

// Right returns the second literal, whose Atom is nil if there is none.
func (p Formula) Right() Literal { return Literal{p.second, p.secondKey} }

// IsConjunction reports whether p, which has two literals, joins them by &&.
func (p Formula) IsConjunction() bool { return p.second.variant&conjoined != 0 }

// MustBeMade panics if p is zero.
func (p Formula) MustBeMade() {
	if p.first == nil {
		panic("autosynch: zero Predicate")
	}
}

// And returns p && q.
func (p Formula) And(q Formula) Formula {
	if p.IsComparison() && q.IsComparison() {
		return Formula{p.first, p.firstKey, q.first.toggle(conjoined), q.firstKey}
	}
	l, r := p.asLiteral(), q.asLiteral()
	return Formula{l.Atom, l.Key, r.toggle(conjoined), r.Key}.bounded()
}

// Or returns p || q.
func (p Formula) Or(q Formula) Formula {
	if p.IsComparison() && q.IsComparison() {
		return Formula{p.first, p.firstKey, q.first, q.firstKey}
	}
	l, r := p.asLiteral(), q.asLiteral()
	return Formula{l.Atom, l.Key, r.Atom, r.Key}.bounded()
}

// Not returns !p.
func (p Formula) Not() Formula {
	p.MustBeMade()
	p.first = p.first.toggle(negated)
	if p.second == nil {
		return p
	}
	p.second = p.second.toggle(negated | conjoined)
	return p.bounded()
}

// IsComparison reports whether p is a single literal, which is never a group.
func (p Formula) IsComparison() bool { return p.first != nil && p.second == nil }

// asLiteral returns p as one literal, grouping it if it has two.
func (p Formula) asLiteral() Literal {
	p.MustBeMade()
	if p.second == nil {
		return p.Left()
	}
	group := Boxed{group: p, conjunctions: [2]int{p.Conjunctions(false), p.Conjunctions(true)}}
	return Literal{Atom: Atom{holds: Formula.holdsInGeneral, Accepts: Equal}.withBox(group)}
}

// Holds evaluates p as Go would, and records the evaluations and any alarm in t.
func (p Formula) Holds(s State, t *Tally) bool { return p.first.holds(p, s, t) }

func (p Formula) holdsInGeneral(s State, t *Tally) bool {
	for l := p.Left(); ; l, p.second = p.Right(), nil {
		var o Outcome
		if l.Boxed != nil {
			o = l.compareBoxed(s, t)
		} else {
			t.Evaluations++
			ordinal, nan := l.Expr.Read(s, t)
			o = CompareOrdinals(ordinal, l.Key)
			if nan {
				o = Unordered
			}
			if l.timed && o == Less {
				t.Expect(Deadline(t.Instant, l.Key))
			}
		}
		if held := l.Accepts&o != 0; p.second == nil || held != p.IsConjunction() {
			return held
		}
	}
}

func (a *Atom) compareBoxed(s State, t *Tally) Outcome {
	if a.Expr == nil {
		return equalIf(a.Boxed.group.Holds(s, t))
	}
	t.Evaluations++
	return a.Expr.typed.compare(s, a.Boxed.Key)
}

// Formula returns the comparison l as a formula.
func (l Literal) Formula() Formula { return Formula{first: l.Atom, firstKey: l.Key} }

// IsPair reports whether p has two literals.
func (p Formula) IsPair() bool { return p.second != nil }

// Group returns what l, whose Expr is nil, stands for, and whether it is negated.
func (l Literal) Group() (p Formula, negated bool) { return l.Boxed.group, l.isNegated() }
