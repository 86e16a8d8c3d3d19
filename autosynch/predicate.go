package autosynch

// A Predicate is a condition on a monitor's state. It is an immutable value
// that belongs to no monitor, and is safe to share and reuse.
//
// A predicate means what the same Go expression means, for NaN and negative
// zero too. And and Or short-circuit, so the left side can guard the right.
//
// Building a predicate of one or two comparisons on scalar keys does not
// allocate. Larger ones do; keep them if they are on a hot path. A predicate
// whose disjunctive normal form would pass 64 conjunctions works as a [Func].
//
// The zero Predicate is invalid, and using it panics.
type Predicate[S any] struct {
	// One literal, or two joined as second's variant says. Anything larger is
	// a literal that boxes a group. Four words is the most that the compiler
	// keeps in registers.
	first     *atom[S]
	firstKey  uint64
	second    *atom[S]
	secondKey uint64
}

// A literal is one comparison with its key captured (the paper's
// globalization), or a group. key is an ordinal, or the hash of a boxed key.
type literal[S any] struct {
	*atom[S]
	key uint64
}

func (p Predicate[S]) left() literal[S]  { return literal[S]{p.first, p.firstKey} }
func (p Predicate[S]) right() literal[S] { return literal[S]{p.second, p.secondKey} }

// isConjunction reports whether p, which has two literals, joins them by &&.
func (p Predicate[S]) isConjunction() bool { return p.second.variant&conjoined != 0 }

func (p Predicate[S]) mustBeMade() {
	if p.first == nil {
		panic("autosynch: zero Predicate")
	}
}

// And returns the predicate p && q.
func (p Predicate[S]) And(q Predicate[S]) Predicate[S] {
	if p.isComparison() && q.isComparison() {
		return Predicate[S]{p.first, p.firstKey, q.first.toggle(conjoined), q.firstKey}
	}
	l, r := p.asLiteral(), q.asLiteral()
	return Predicate[S]{l.atom, l.key, r.toggle(conjoined), r.key}.bounded()
}

// Or returns the predicate p || q.
func (p Predicate[S]) Or(q Predicate[S]) Predicate[S] {
	if p.isComparison() && q.isComparison() {
		return Predicate[S]{p.first, p.firstKey, q.first, q.firstKey}
	}
	l, r := p.asLiteral(), q.asLiteral()
	return Predicate[S]{l.atom, l.key, r.atom, r.key}.bounded()
}

// Not returns the predicate !p.
func (p Predicate[S]) Not() Predicate[S] {
	p.mustBeMade()
	p.first = p.first.toggle(negated)
	if p.second == nil {
		return p
	}
	p.second = p.second.toggle(negated | conjoined)
	return p.bounded()
}

// isComparison reports whether p is a single literal, which is never a group.
func (p Predicate[S]) isComparison() bool { return p.first != nil && p.second == nil }

// asLiteral returns p as one literal, grouping it if it has two.
func (p Predicate[S]) asLiteral() literal[S] {
	p.mustBeMade()
	if p.second == nil {
		return p.left()
	}
	group := boxed[S]{group: p, conjunctions: [2]int{p.conjunctions(false), p.conjunctions(true)}}
	return literal[S]{atom: atom[S]{accepts: equal}.withBox(group)}
}

// holds evaluates p as Go would, and counts the expressions that it calls.
func (p Predicate[S]) holds(s *S, evaluations *uint64) bool {
	held := p.left().holds(s, evaluations)
	if p.second == nil || held != p.isConjunction() {
		return held
	}
	return p.right().holds(s, evaluations)
}

func (l literal[S]) holds(s *S, evaluations *uint64) bool {
	e := l.expr
	if e == nil {
		return l.accepts&equalIf(l.boxed.group.holds(s, evaluations)) != 0
	}
	*evaluations++
	o := unordered
	switch {
	case e.readInt != nil:
		o = compareOrdinals(intOrdinal(e.readInt(s)), l.key)
	case e.test != nil:
		o = equalIf(e.test(s))
	case l.boxed != nil:
		o = e.typed.compare(s, l.boxed.key)
	default:
		if ordinal, nan := e.read(s); !nan {
			o = compareOrdinals(ordinal, l.key)
		}
	}
	return l.accepts&o != 0
}
