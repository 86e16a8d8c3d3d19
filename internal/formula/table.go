package formula

import (
	"hash/maphash"
	"time"

	"github.com/autosynch/monitors/internal/container"
)

// A TableSource is a table expression with its key and value types erased.
type TableSource struct {
	ID uint64
	// Journal returns the hashes of the keys that were written to the table that
	// is in the state now, or nil if there have been none.
	Journal func(State) *container.Journal
	label   label
}

// NewTableSource returns the source for the table that f locates.
func NewTableSource[S, T any](f func(*S) *T, journal func(*T) *container.Journal) *TableSource {
	if f == nil {
		panic("autosynch: table expression of a nil function")
	}
	return &TableSource{lastExprID.Add(1), func(s State) *container.Journal { return journal(f(s.(*S))) }, labelOf(f)}
}

// Named returns a source like t, under a name.
func (t *TableSource) Named(name string) *TableSource {
	t.mustBeMade()
	return &TableSource{lastExprID.Add(1), t.Journal, label{name: name}}
}

func (t *TableSource) mustBeMade() {
	if t == nil {
		panic("autosynch: zero table expression; make one with EqTable, ThresholdTable or SinceTable")
	}
}

// A TableEntry says which entry of which table an expression reads.
type TableEntry struct {
	Source  *TableSource
	Key     BoxedKey
	keyHash uint64
}

// A TableHasher hashes the keys of a table, on every write. An integer is its own hash,
// since the index mixes the bits anyway.
type TableHasher[K comparable] struct{ isInteger bool }

// NewTableHasher returns the hasher for K.
func NewTableHasher[K comparable]() TableHasher[K] {
	code := encodingOf[K]()
	return TableHasher[K]{code.scalar && !code.float}
}

// Hash is for a key that a map has accepted.
func (h TableHasher[K]) Hash(key K) uint64 {
	if h.isInteger {
		return bitsOf(key)
	}
	return maphash.Comparable(keySeed, key)
}

// NewTableEntry returns the entry of t for key.
func NewTableEntry[K comparable](t *TableSource, key K) *TableEntry {
	t.mustBeMade()
	if _, ok := HashKey(key); !ok {
		panic("autosynch: table key is NaN or not comparable")
	}
	return &TableEntry{t, eqKey[K]{key}, NewTableHasher[K]().Hash(key)}
}

// InitEntry makes e the expression for entry, whose value f returns.
func (e *Eq[S, K]) InitEntry(entry *TableEntry, f func(*S) K) {
	e.init(f, entry.Source.ID, entry.Source.label)
	e.expr.setEntry(entry)
}

// InitEntry makes e the expression for entry, whose value f returns.
func (e *Threshold[S, T]) InitEntry(entry *TableEntry, f func(*S) T) {
	e.init(f, entry.Source.ID, entry.Source.label)
	e.expr.setEntry(entry)
}

// InitEntry makes e the time since entry, whose value f returns.
func (e *Since[S]) InitEntry(entry *TableEntry, f func(*S) time.Time) {
	e.init(f, entry.Source.label)
	e.expr.setEntry(entry)
}

// setEntry makes e the expression for entry, if that is not nil.
func (e *Expr) setEntry(entry *TableEntry) {
	if entry != nil {
		e.ID, e.Entry, e.Tag = entry.Source.ID, entry, EntryTag
		e.Hash = container.Mix(e.ID, entry.keyHash)
	}
}

// Same reports whether e and other are the same expression. Two calls of At with equal keys
// return different Exprs, which count as the same so that their waiters share an index.
func (e *Expr) Same(other *Expr) bool {
	return e == other || e.Hash == other.Hash && e.ID == other.ID && sameEntry(e.Entry, other.Entry)
}

func sameEntry(a, b *TableEntry) bool { return a == b || a.Key.Compare(b.Key) == Equal }
