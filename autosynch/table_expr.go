package autosynch

import (
	"time"

	"golang.org/x/exp/constraints"

	"github.com/autosynch/monitors/internal/formula"
)

// An EqTableExpr names a [Table] in the state whose entries goroutines wait on
// for equality. It is immutable and belongs to no monitor. Declare it once,
// with [EqTable].
type EqTableExpr[S any, K, V comparable] struct{ table tableExpr[S, K, V] }

// EqTable returns the expression for the table that f locates in the state.
// f must follow the package's rules for expressions. EqTable panics if f is nil.
func EqTable[K, V comparable, S any](f func(*S) *Table[K, V]) *EqTableExpr[S, K, V] {
	return &EqTableExpr[S, K, V]{newTableExpr(f)}
}

// At returns the expression table[key]. It allocates; keep the result to wait
// on the entry often. Results for equal keys count as one expression.
func (t *EqTableExpr[S, K, V]) At(key K) *EqExpr[S, V] {
	e := new(EqExpr[S, V])
	e.expr.InitEntry(t.table.at(key))
	return e
}

// Named returns an expression like t whose entries a [Snapshot] shows as name[key].
func (t *EqTableExpr[S, K, V]) Named(name string) *EqTableExpr[S, K, V] {
	return &EqTableExpr[S, K, V]{t.table.named(name)}
}

// A ThresholdTableExpr names a [Table] in the state whose entries goroutines
// wait on to pass a bound. It is immutable and belongs to no monitor. Declare
// it once, with [ThresholdTable].
type ThresholdTableExpr[S any, K comparable, V constraints.Ordered] struct{ table tableExpr[S, K, V] }

// ThresholdTable returns the expression for the table that f locates in the
// state. f must follow the package's rules for expressions. ThresholdTable
// panics if f is nil.
func ThresholdTable[K comparable, V constraints.Ordered, S any](f func(*S) *Table[K, V]) *ThresholdTableExpr[S, K, V] {
	return &ThresholdTableExpr[S, K, V]{newTableExpr(f)}
}

// At returns the expression table[key]. It allocates; keep the result to wait
// on the entry often. Results for equal keys count as one expression.
func (t *ThresholdTableExpr[S, K, V]) At(key K) *ThresholdExpr[S, V] {
	e := new(ThresholdExpr[S, V])
	e.expr.InitEntry(t.table.at(key))
	return e
}

// Named returns an expression like t whose entries a [Snapshot] shows as name[key].
func (t *ThresholdTableExpr[S, K, V]) Named(name string) *ThresholdTableExpr[S, K, V] {
	return &ThresholdTableExpr[S, K, V]{t.table.named(name)}
}

// A SinceTableExpr names a [Table] in the state that has an instant for each key, as
// for leases, heartbeats and timeouts. However many wait, they share one timer, an
// exit that moves no instant costs O(1), and moving one costs O(log n).
//
// It is immutable and belongs to no monitor. Declare it once, with [SinceTable].
type SinceTableExpr[S any, K comparable] struct{ table tableExpr[S, K, time.Time] }

// SinceTable returns the expression for the table that f locates in the state. f must
// follow the package's rules for expressions. SinceTable panics if f is nil.
//
// Instants are measured as for [Since], except that setting the wall clock forward
// may not shorten a wait.
func SinceTable[K comparable, S any](f func(*S) *Table[K, time.Time]) *SinceTableExpr[S, K] {
	return &SinceTableExpr[S, K]{newTableExpr(f)}
}

// At returns the expression for the time since table[key]. A missing key is the zero
// time, which means never. At allocates; keep the result to wait on the entry often.
// Results for equal keys count as one expression.
func (t *SinceTableExpr[S, K]) At(key K) *SinceExpr[S] {
	e := new(SinceExpr[S])
	e.expr.InitEntry(t.table.at(key))
	return e
}

// Named returns an expression like t whose entries a [Snapshot] shows as since(name[key]).
func (t *SinceTableExpr[S, K]) Named(name string) *SinceTableExpr[S, K] {
	return &SinceTableExpr[S, K]{t.table.named(name)}
}

type tableExpr[S any, K, V comparable] struct {
	source *formula.TableSource
	locate func(*S) *Table[K, V]
}

func newTableExpr[S any, K, V comparable](f func(*S) *Table[K, V]) tableExpr[S, K, V] {
	return tableExpr[S, K, V]{formula.NewTableSource(f, (*Table[K, V]).journal), f}
}

func (t *tableExpr[S, K, V]) named(name string) tableExpr[S, K, V] {
	return tableExpr[S, K, V]{t.source.Named(name), t.locate}
}

func (t *tableExpr[S, K, V]) at(key K) (*formula.TableEntry, func(*S) V) {
	return formula.NewTableEntry(t.source, key), func(s *S) V { return t.locate(s).Get(key) }
}
