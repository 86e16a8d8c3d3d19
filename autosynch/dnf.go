package autosynch

// The disjunctive normal form of a predicate is never built. Its conjunctions
// are numbered, and any one can be read off the formula, so filing a waiter
// allocates nothing for it.

// maxConjunctions bounds the work of filing one waiter.
const maxConjunctions = 64

// bounded returns p, untagged if its normal form is too large.
func (p formula) bounded() formula {
	if p.conjunctions(false) > maxConjunctions {
		return untagged(p)
	}
	return p
}

// conjunctions returns the size of the normal form of p, or of !p if negate is
// set. It saturates just above maxConjunctions.
func (p formula) conjunctions(negate bool) int {
	if p.second == nil {
		return 1
	}
	l, r := p.left().conjunctions(negate), p.right().conjunctions(negate)
	if p.isConjunction() != negate {
		return min(l*r, maxConjunctions+1)
	}
	return min(l+r, maxConjunctions+1)
}

func (l literal) conjunctions(negate bool) int {
	switch {
	case l.expr != nil:
		return 1
	case l.isNegated() != negate:
		return l.boxed.conjunctions[1]
	}
	return l.boxed.conjunctions[0]
}

func (l literal) isNegated() bool { return l.variant&negated != 0 }

// appendConjunction appends the comparisons of the i'th conjunction of p, or
// of !p if negate is set, in the order they were written.
func (p formula) appendConjunction(dst []literal, i int, negate bool) []literal {
	l, r := p.left(), p.right()
	if p.second == nil {
		return l.appendConjunction(dst, i, negate)
	}
	if p.isConjunction() != negate {
		n := r.conjunctions(negate)
		return r.appendConjunction(l.appendConjunction(dst, i/n, negate), i%n, negate)
	}
	n := l.conjunctions(negate)
	if i < n {
		return l.appendConjunction(dst, i, negate)
	}
	return r.appendConjunction(dst, i-n, negate)
}

func (l literal) appendConjunction(dst []literal, i int, negate bool) []literal {
	if l.expr == nil {
		return l.boxed.group.appendConjunction(dst, i, negate != l.isNegated())
	}
	if negate {
		l.atom = l.toggle(negated)
	}
	return append(dst, l)
}

// tagKind returns how good a tag the comparison l makes.
func (l literal) tagKind() tagKind {
	if l.expr.tag == equivalenceTag && l.isNegated() {
		return thresholdTag
	}
	return l.expr.tag
}

// hash identifies the comparison l, up to collisions.
func (l literal) hash() uint64 { return tagHash(l.expr.hash, l.accepts, l.key) }

// tagHash gives neighbouring keys neighbouring slots. Tickets then seldom collide,
// and stay in the cache.
func tagHash(exprHash uint64, accepts outcome, key uint64) uint64 {
	const block = 64
	return mix(exprHash+uint64(accepts), key/block) + key%block
}

// same reports whether l and other are the same comparison.
func (l literal) same(other literal) bool {
	return l.key == other.key && l.accepts == other.accepts &&
		l.expr.id == other.expr.id && sameEntry(l.expr.entry, other.expr.entry) &&
		sameBox(l.boxed, other.boxed)
}

// sameBox compares the boxed keys, if any, of two literals of one expression.
func sameBox(a, b *boxed) bool {
	return a == b || a.key.compare(b.key) == equal
}
