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

// An expr is the paper's shared expression, with its value type erased. It is
// immutable.
type expr[S any] struct {
	// At most one of these is set. With none, typed does the evaluating.
	test    func(*S) bool
	readInt func(*S) int // spares the commonest type a call
	read    func(*S) (ordinal uint64, nan bool)

	typed typedExpr[S] // nil for a Func
	atoms []atom[S]    // by variant

	// Two exprs are the same expression if id and entry key are equal. An idle
	// index remembers id and not the expr, so that it keeps no closure alive.
	id    uint64
	hash  uint64
	entry *tableEntry[S] // set if the value is one entry of a Table

	encoding encoding
	tag      tagKind
	label    label[S]
}

// A typedExpr does what needs the expression's value type.
type typedExpr[S any] interface {
	compare(s *S, key boxedKey) outcome
	// search evaluates a non-scalar expression and queries its index.
	search(s *S, ix *index[S]) *bucket[S]
	formatCurrent(s *S) string
	formatOrdinal(ordinal uint64) string
}

var lastExprID atomic.Uint64

// init gives e its atoms: four variants of each operator, in that order.
func (e *expr[S]) init(id uint64, tag tagKind, atoms []atom[S], operators ...outcome) {
	e.id, e.hash, e.tag, e.atoms = id, mix(id, 0), tag, atoms
	for i := range atoms {
		v := variant(i)
		accepts := operators[v/variantsPerOperator]
		if v&negated != 0 {
			accepts ^= anyOutcome
		}
		atoms[i] = atom[S]{expr: e, accepts: accepts, variant: v}
	}
}

// bindReader lets e evaluate f without boxing, if T is a scalar type.
func bindReader[S any, T comparable](e *expr[S], f func(*S) T) {
	code := encodingOf[T]()
	e.encoding = code
	if readInt, ok := any(f).(func(*S) int); ok {
		e.readInt = readInt
	} else if code.scalar {
		e.read = func(s *S) (uint64, bool) {
			v := f(s)
			return code.ordinal(bitsOf(v)), isNaN(v)
		}
	}
}

// intOrdinal is the ordinal that encodingOf[int] gives v.
func intOrdinal(v int) uint64 {
	const signBit = ^(^uint(0) >> 1)
	return uint64(uint(v) ^ signBit)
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
type atom[S any] struct {
	expr    *expr[S] // nil for a group
	boxed   *boxed[S]
	accepts outcome
	variant variant
}

// boxed is what does not fit in a key word: a key or a group.
type boxed[S any] struct {
	key boxedKey

	group        Predicate[S]
	conjunctions [2]int // in the normal form of group, and of its negation
}

// toggle returns the atom that differs from a in the given variant bits.
func (a *atom[S]) toggle(bits variant) *atom[S] {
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
func (a atom[S]) withBox(b boxed[S]) *atom[S] {
	both := &struct {
		atom  atom[S]
		boxed boxed[S]
	}{a, b}
	both.atom.boxed = &both.boxed
	return &both.atom
}

// compareBoxed is the predicate that a makes with a key that has no ordinal.
func compareBoxed[S any](a *atom[S], key boxedKey, hash uint64, hashable bool) Predicate[S] {
	p := Predicate[S]{first: a.withBox(boxed[S]{key: key}), firstKey: hash}
	if !hashable {
		return untagged(p)
	}
	return p
}

func (e *expr[S]) mustBeMade() {
	if e.id == 0 {
		panic("autosynch: zero expression; make one with Eq or Threshold")
	}
}
