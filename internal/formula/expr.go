package formula

import (
	"sync/atomic"

	"github.com/autosynch/monitors/internal/container"
	"github.com/autosynch/monitors/internal/values"
)

// A TagKind says how an expression's waiters are indexed. A higher kind rules
// out more waiters for less work, and is preferred as a conjunction's tag.
type TagKind uint8

// The kinds of tag, worst first.
const (
	NoneTag TagKind = iota
	ThresholdTag
	EquivalenceTag
	EntryTag
)

// A State is a monitor's *S. Only the exported types are generic, and
// they ensure that an expression is given the type that it was made for. A
// generic engine would be compiled again, at about 70 kB, for every state type.
type State any

// An Expr is the paper's shared expression, with its types erased. It is
// immutable.
type Expr struct {
	Read  func(State, *Tally) (ordinal uint64, nan bool) // nil unless the value is a scalar
	typed typedExpr                                      // nil for a Func or a Since
	atoms []Atom                                         // by variant

	// Two Exprs are the same expression if ID and entry key are equal.
	ID    uint64
	Hash  uint64
	Entry *TableEntry // set if the value is one entry of a Table

	Test Test // set for a Func

	encoding encoding
	Integer  bool // the value is an integer or a boolean: a scalar that is neither NaN nor a time
	Timed    bool // the value is the time since an instant
	Tag      TagKind
	label    label
}

// A typedExpr does what needs the expression's value type.
type typedExpr interface {
	compare(s State, key BoxedKey) Outcome
	load(s State, old Cell) (_ Cell, hash uint64)
	formatCurrent(s State) string
	formatOrdinal(ordinal uint64) string
}

var lastExprID atomic.Uint64

// init gives e its atoms. Each operator has four in a row, one for each combination of
// the variant bits, so that Not and And find theirs by flipping a bit of the index.
func (e *Expr) init(id uint64, tag TagKind, atoms []Atom, operators ...Outcome) {
	e.ID, e.Hash, e.Tag, e.atoms = id, container.Mix(id, 0), tag, atoms
	for i := range atoms {
		v := variant(i)
		accepts := operators[v/variantsPerOperator]
		if v&negated != 0 {
			accepts ^= anyOutcome
		}
		atoms[i] = Atom{holds: Formula.holdsInGeneral, Expr: e, Accepts: accepts, variant: v, timed: e.Timed}
	}
}

// bindReader lets e evaluate f without boxing, if T is a scalar type.
func bindReader[S any, T comparable](e *Expr, f func(*S) T) {
	code := encodingOf[T]()
	e.encoding = code
	switch {
	case code.float:
		e.Read = func(s State, _ *Tally) (uint64, bool) {
			v := f(s.(*S))
			return code.ordinal(bitsOf(v)), values.IsNaN(v)
		}
	case code.scalar:
		e.Integer = true
		signBit := code.signBit
		e.Read = func(s State, _ *Tally) (uint64, bool) { return bitsOf(f(s.(*S))) ^ signBit, false }
		holds := func(p Formula, s State, t *Tally) bool {
			if p.IsPair() {
				return p.holdsInGeneral(s, t)
			}
			t.Evaluations++
			return p.first.Accepts&CompareOrdinals(bitsOf(f(s.(*S)))^signBit, p.firstKey) != 0
		}
		for i := range e.atoms {
			e.atoms[i].holds = holds
		}
	}
}

// A variant locates an atom among those of its expression.
type variant uint8

const (
	negated   variant = 1 << iota
	conjoined         // as a predicate's second literal: joined by && and not by ||

	variantsPerOperator = 4
)

// An Atom is a literal without its key: an expression, an operator, and whether it is
// negated. Every expression makes all the atoms for scalar keys in advance. A comparison
// is then just a pointer to one of them and a key, which is how a Predicate can hold two
// comparisons in four words and be built without allocating.
type Atom struct {
	// holds is Holds for a formula that begins with this atom. An integer expression has
	// a function of its own for that, which saves every wait a call.
	holds func(Formula, State, *Tally) bool

	Expr    *Expr // nil for a group
	Boxed   *Boxed
	Accepts Outcome
	variant variant
	timed   bool // as Expr.Timed
}

// Boxed holds what does not fit in the uint64 of a literal: a key that has no ordinal, or a group.
type Boxed struct {
	Key BoxedKey

	group        Formula
	conjunctions [2]int // in the normal form of group, and of its negation
}

// toggle returns the atom that differs from a in the given variant bits.
func (a *Atom) toggle(bits variant) *Atom {
	if a.Boxed == nil {
		return &a.Expr.atoms[a.variant^bits]
	}
	other := *a
	other.variant ^= bits
	if bits&negated != 0 {
		other.Accepts ^= anyOutcome
	}
	return &other
}

// withBox returns a copy of a that holds b, in one allocation.
func (a Atom) withBox(b Boxed) *Atom {
	both := &struct {
		Atom  Atom
		Boxed Boxed
	}{a, b}
	both.Atom.Boxed = &both.Boxed
	return &both.Atom
}

// boxedComparison is the predicate that a makes with a key that has no ordinal.
func boxedComparison(a *Atom, key BoxedKey, hash uint64, hashable bool) Formula {
	p := Formula{first: a.withBox(Boxed{Key: key}), firstKey: hash}
	if !hashable {
		return untagged(p)
	}
	return p
}

func (e *Expr) mustBeMade() {
	if e.ID == 0 {
		panic("autosynch: zero expression; make one with Eq or Threshold")
	}
}
