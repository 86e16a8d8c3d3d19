package autosynch

// A formula is a Predicate with its state type erased.
type formula struct {
	// One literal, or two joined as second's variant says. Anything larger is
	// a literal that boxes a group. Four words is the most that the compiler
	// keeps in registers.
	first     *atom
	firstKey  uint64
	second    *atom
	secondKey uint64
}

// A literal is one comparison with its key captured (the paper's
// globalization), or a group. key is an ordinal, or the hash of a boxed key.
type literal struct {
	*atom
	key uint64
}

func (p formula) left() literal  { return literal{p.first, p.firstKey} }
func (p formula) right() literal { return literal{p.second, p.secondKey} }

// isConjunction reports whether p, which has two literals, joins them by &&.
func (p formula) isConjunction() bool { return p.second.variant&conjoined != 0 }

func (p formula) mustBeMade() {
	if p.first == nil {
		panic("autosynch: zero Predicate")
	}
}

func (p formula) and(q formula) formula {
	if p.isComparison() && q.isComparison() {
		return formula{p.first, p.firstKey, q.first.toggle(conjoined), q.firstKey}
	}
	l, r := p.asLiteral(), q.asLiteral()
	return formula{l.atom, l.key, r.toggle(conjoined), r.key}.bounded()
}

func (p formula) or(q formula) formula {
	if p.isComparison() && q.isComparison() {
		return formula{p.first, p.firstKey, q.first, q.firstKey}
	}
	l, r := p.asLiteral(), q.asLiteral()
	return formula{l.atom, l.key, r.atom, r.key}.bounded()
}

func (p formula) not() formula {
	p.mustBeMade()
	p.first = p.first.toggle(negated)
	if p.second == nil {
		return p
	}
	p.second = p.second.toggle(negated | conjoined)
	return p.bounded()
}

// isComparison reports whether p is a single literal, which is never a group.
func (p formula) isComparison() bool { return p.first != nil && p.second == nil }

// asLiteral returns p as one literal, grouping it if it has two.
func (p formula) asLiteral() literal {
	p.mustBeMade()
	if p.second == nil {
		return p.left()
	}
	group := boxed{group: p, conjunctions: [2]int{p.conjunctions(false), p.conjunctions(true)}}
	return literal{atom: atom{accepts: equal}.withBox(group)}
}

// holds evaluates p as Go would, and counts the expressions that it calls.
func (p formula) holds(s statePointer, evaluations *uint64) bool {
	for l := p.left(); ; l, p.second = p.right(), nil {
		var o outcome
		if l.boxed != nil {
			o = l.compareBoxed(s, evaluations)
		} else {
			*evaluations++
			ordinal, nan := l.expr.read(s)
			if o = compareOrdinals(ordinal, l.key); nan {
				o = unordered
			}
		}
		if held := l.accepts&o != 0; p.second == nil || held != p.isConjunction() {
			return held
		}
	}
}

func (a *atom) compareBoxed(s statePointer, evaluations *uint64) outcome {
	if a.expr == nil {
		return equalIf(a.boxed.group.holds(s, evaluations))
	}
	*evaluations++
	return a.expr.typed.compare(s, a.boxed.key)
}
