package autosynch

import "sync/atomic"

// A tagKind says how an expression's waiters are indexed. A higher kind rules
// out more waiters for less work, and is preferred as a conjunction's tag.
type tagKind uint8

const (
	noneTag tagKind = iota
	thresholdTag
	equivalenceTag
	entryTag
)

// A statePointer is a monitor's *S. Only the exported types are generic, and
// they ensure that an expression is given the type that it was made for. A
// generic engine would be compiled again, at about 70 kB, for every state type.
type statePointer any

// An expr is the paper's shared expression, with its types erased. It is
// immutable.
type expr struct {
	read  func(statePointer) (ordinal uint64, nan bool) // nil unless the value is a scalar
	typed typedExpr                                     // nil for a Func
	atoms []atom                                        // by variant

	// Two exprs are the same expression if id and entry key are equal. An idle
	// index remembers id and not the expr, so that it keeps no closure alive.
	id    uint64
	hash  uint64
	entry *tableEntry // set if the value is one entry of a Table

	encoding encoding
	tag      tagKind
	label    label
}

// A typedExpr does what needs the expression's value type.
type typedExpr interface {
	compare(s statePointer, key boxedKey) outcome
	// search evaluates a non-scalar expression and queries its index.
	search(s statePointer, ix *index) *bucket
	formatCurrent(s statePointer) string
	formatOrdinal(ordinal uint64) string
}

var lastExprID atomic.Uint64

// init gives e its atoms: four variants of each operator, in that order.
func (e *expr) init(id uint64, tag tagKind, atoms []atom, operators ...outcome) {
	e.id, e.hash, e.tag, e.atoms = id, mix(id, 0), tag, atoms
	for i := range atoms {
		v := variant(i)
		accepts := operators[v/variantsPerOperator]
		if v&negated != 0 {
			accepts ^= anyOutcome
		}
		atoms[i] = atom{expr: e, accepts: accepts, variant: v}
	}
}

// bindReader lets e evaluate f without boxing, if T is a scalar type.
func bindReader[S any, T comparable](e *expr, f func(*S) T) {
	code := encodingOf[T]()
	e.encoding = code
	switch {
	case code.float:
		e.read = func(s statePointer) (uint64, bool) {
			v := f(s.(*S))
			return code.ordinal(bitsOf(v)), isNaN(v)
		}
	case code.scalar:
		signBit := code.signBit
		e.read = func(s statePointer) (uint64, bool) { return bitsOf(f(s.(*S))) ^ signBit, false }
	}
}

// A variant locates an atom among those of its expression.
type variant uint8

const (
	negated   variant = 1 << iota
	conjoined         // as a predicate's second literal: joined by && and not by ||

	variantsPerOperator = 4
)

// An atom is all of a literal but its key word. Every expression carries the
// atoms for its scalar keys ready-made, which is how a Predicate can hold two
// comparisons in four words and be built without allocating.
type atom struct {
	expr    *expr // nil for a group
	boxed   *boxed
	accepts outcome
	variant variant
}

// boxed is what does not fit in a key word: a key or a group.
type boxed struct {
	key boxedKey

	group        formula
	conjunctions [2]int // in the normal form of group, and of its negation
}

// toggle returns the atom that differs from a in the given variant bits.
func (a *atom) toggle(bits variant) *atom {
	if a.boxed == nil {
		return &a.expr.atoms[a.variant^bits]
	}
	other := *a
	other.variant ^= bits
	if bits&negated != 0 {
		other.accepts ^= anyOutcome
	}
	return &other
}

// withBox returns a copy of a that holds b, in one allocation.
func (a atom) withBox(b boxed) *atom {
	both := &struct {
		atom  atom
		boxed boxed
	}{a, b}
	both.atom.boxed = &both.boxed
	return &both.atom
}

// boxedComparison is the predicate that a makes with a key that has no ordinal.
func boxedComparison(a *atom, key boxedKey, hash uint64, hashable bool) formula {
	p := formula{first: a.withBox(boxed{key: key}), firstKey: hash}
	if !hashable {
		return untagged(p)
	}
	return p
}

func (e *expr) mustBeMade() {
	if e.id == 0 {
		panic("autosynch: zero expression; make one with Eq or Threshold")
	}
}
