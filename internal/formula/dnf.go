package formula

import "github.com/autosynch/monitors/internal/container"

// The disjunctive normal form of a predicate is never built. Its conjunctions
// are numbered, and any one can be read off the formula, so filing a waiter
// allocates nothing for it.
//
// In l || r, the conjunctions of l come first and those of r follow. In l && r, where r
// has n conjunctions, number i joins conjunction i/n of l with conjunction i%n of r. So
// (a || b) && (c || d) has a&&c, a&&d, b&&c and b&&d, numbered 0 to 3.

// maxConjunctions bounds the work of filing one waiter.
const maxConjunctions = 64

// bounded returns p. If its normal form is too large, p is wrapped as one opaque literal,
// which is evaluated on every exit as a Func is.
func (p Formula) bounded() Formula {
	if p.Conjunctions(false) > maxConjunctions {
		return untagged(p)
	}
	return p
}

// Conjunctions returns the size of the normal form of p, or of !p if negate is
// set. It saturates just above maxConjunctions.
func (p Formula) Conjunctions(negate bool) int {
	if p.second == nil {
		return 1
	}
	l, r := p.Left().conjunctions(negate), p.Right().conjunctions(negate)
	if p.IsConjunction() != negate {
		return min(l*r, maxConjunctions+1)
	}
	return min(l+r, maxConjunctions+1)
}

func (l Literal) conjunctions(negate bool) int {
	switch {
	case l.Expr != nil:
		return 1
	case l.isNegated() != negate:
		return l.Boxed.conjunctions[1]
	}
	return l.Boxed.conjunctions[0]
}

func (l Literal) isNegated() bool { return l.variant&negated != 0 }

// AppendConjunction appends the comparisons of the i'th conjunction of p, or
// of !p if negate is set, in the order they were written.
func (p Formula) AppendConjunction(dst []Literal, i int, negate bool) []Literal {
	l, r := p.Left(), p.Right()
	if p.second == nil {
		return l.appendConjunction(dst, i, negate)
	}
	if p.IsConjunction() != negate {
		n := r.conjunctions(negate)
		return r.appendConjunction(l.appendConjunction(dst, i/n, negate), i%n, negate)
	}
	n := l.conjunctions(negate)
	if i < n {
		return l.appendConjunction(dst, i, negate)
	}
	return r.appendConjunction(dst, i-n, negate)
}

func (l Literal) appendConjunction(dst []Literal, i int, negate bool) []Literal {
	if l.Expr == nil {
		return l.Boxed.group.AppendConjunction(dst, i, negate != l.isNegated())
	}
	if negate {
		l.Atom = l.toggle(negated)
	}
	return append(dst, l)
}

// TagKind returns how well the index can rule out a waiter that is filed under l. x != k
// holds for almost every value, so it ranks below x == k.
func (l Literal) TagKind() TagKind {
	if l.Expr.Tag == EquivalenceTag && l.isNegated() {
		return ThresholdTag
	}
	return l.Expr.Tag
}

// Hash identifies the comparison l, up to collisions.
func (l Literal) Hash() uint64 { return TagHash(l.Expr.Hash, l.Accepts, l.Key) }

// TagHash is the hash of a comparison, from its parts. It gives consecutive keys
// consecutive hashes, in blocks of 64. Waiters that hold consecutive tickets then seldom
// collide, and their slots in a hash table share cache lines.
func TagHash(exprHash uint64, accepts Outcome, key uint64) uint64 {
	const block = 64
	return container.Extend(exprHash, key/block) + key%block + uint64(accepts)*block
}

// Same reports whether l and other are the same comparison.
func (l Literal) Same(other Literal) bool {
	return l.Key == other.Key && l.Accepts == other.Accepts && l.Expr.Same(other.Expr) && SameBox(l.Boxed, other.Boxed)
}

// SameBox compares the boxed keys, if any, of two literals of one expression.
func SameBox(a, b *Boxed) bool {
	return a == b || a.Key.Compare(b.Key) == Equal
}
