package autosynch

import (
	"golang.org/x/exp/constraints"
)

// An EqTableExpr names a [Table] in the state whose entries goroutines wait on
// for equality. It is immutable and belongs to no monitor. Declare it once,
// with [EqTable].
type EqTableExpr[S any, K, V comparable] struct{ table tableExpr[S, K, V] }

// EqTable returns the expression for the table that f locates in the state.
// f must follow the package's rules for expressions. EqTable panics if f is nil.
func EqTable[K, V comparable, S any](f func(*S) *Table[K, V]) *EqTableExpr[S, K, V] {
	return &EqTableExpr[S, K, V]{newTableExpr(f, labelOf(f))}
}

// At returns the expression table[key]. It allocates; keep the result to wait
// on the entry often. Results for equal keys count as one expression.
func (t *EqTableExpr[S, K, V]) At(key K) *EqExpr[S, V] {
	value, entry := t.table.at(key)
	e := newEq(value, t.table.id, t.table.label)
	e.expr.setEntry(entry)
	return e
}

// Named returns an expression like t whose entries a [Snapshot] shows as name[key].
func (t *EqTableExpr[S, K, V]) Named(name string) *EqTableExpr[S, K, V] {
	return &EqTableExpr[S, K, V]{newTableExpr(t.table.locate, label{name: name})}
}

// A ThresholdTableExpr names a [Table] in the state whose entries goroutines
// wait on to pass a bound. It is immutable and belongs to no monitor. Declare
// it once, with [ThresholdTable].
type ThresholdTableExpr[S any, K comparable, V constraints.Ordered] struct{ table tableExpr[S, K, V] }

// ThresholdTable returns the expression for the table that f locates in the
// state. f must follow the package's rules for expressions. ThresholdTable
// panics if f is nil.
func ThresholdTable[K comparable, V constraints.Ordered, S any](f func(*S) *Table[K, V]) *ThresholdTableExpr[S, K, V] {
	return &ThresholdTableExpr[S, K, V]{newTableExpr(f, labelOf(f))}
}

// At returns the expression table[key]. It allocates; keep the result to wait
// on the entry often. Results for equal keys count as one expression.
func (t *ThresholdTableExpr[S, K, V]) At(key K) *ThresholdExpr[S, V] {
	value, entry := t.table.at(key)
	e := newThreshold(value, t.table.id, t.table.label)
	e.expr.setEntry(entry)
	return e
}

// Named returns an expression like t whose entries a [Snapshot] shows as name[key].
func (t *ThresholdTableExpr[S, K, V]) Named(name string) *ThresholdTableExpr[S, K, V] {
	return &ThresholdTableExpr[S, K, V]{newTableExpr(t.table.locate, label{name: name})}
}

type tableExpr[S any, K, V comparable] struct {
	tableSource
	locate func(*S) *Table[K, V]
	label  label
}

// A tableSource is a table expression with its key and value types erased.
type tableSource struct {
	id       uint64
	watchers func(statePointer) *watchers // of the table that is in the state now
}

func newTableExpr[S any, K, V comparable](f func(*S) *Table[K, V], l label) tableExpr[S, K, V] {
	if f == nil {
		panic("autosynch: table expression of a nil function")
	}
	source := tableSource{
		id:       lastExprID.Add(1),
		watchers: func(s statePointer) *watchers { return &f(s.(*S)).made().watchers },
	}
	return tableExpr[S, K, V]{source, f, l}
}

func (t *tableExpr[S, K, V]) at(key K) (func(*S) V, *tableEntry) {
	if t.locate == nil {
		panic("autosynch: zero table expression; make one with EqTable or ThresholdTable")
	}
	hash, ok := hashKey(key)
	if !ok {
		panic("autosynch: table key is NaN or not comparable")
	}
	value := func(s *S) V { return t.locate(s).Get(key) }
	return value, &tableEntry{source: &t.tableSource, key: eqKey[K]{key}, keyHash: hash}
}

// A tableEntry says which entry of which table an expression reads.
type tableEntry struct {
	source  *tableSource
	key     boxedKey
	keyHash uint64
}

// setEntry makes e the expression for entry, if that is not nil.
func (e *expr) setEntry(entry *tableEntry) {
	if entry != nil {
		e.id, e.entry, e.tag = entry.source.id, entry, entryTag
		e.hash = mix(e.id, entry.keyHash)
	}
}

// sameEntry compares the entries, if any, of two expressions with one id.
func sameEntry(a, b *tableEntry) bool {
	return a == b || a.key.compare(b.key) == equal
}
