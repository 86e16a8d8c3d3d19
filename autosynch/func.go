package autosynch

import "github.com/autosynch/monitors/internal/formula"

// Func returns the predicate that f computes. It is not indexed: the
// monitor knows nothing of f and must call it on each exit while anyone waits.
// All who wait on one Func predicate share that call, so a flag such as
// "closed" is cheap if it is declared once. A Func made for each wait costs a
// call for each waiter; prefer [Eq] or [Threshold] there.
//
// f must follow the package's rules for expressions. Func panics if f is nil.
func Func[S any](f func(*S) bool) Predicate[S] {
	return Predicate[S]{formula: formula.Func(f)}
}

// Named returns a predicate like p that a [Snapshot] shows as name. It panics
// unless p is the direct result of [Func]: other predicates are shown in terms
// of their expressions, which have a Named method of their own.
func (p Predicate[S]) Named(name string) Predicate[S] {
	return Predicate[S]{formula: p.formula.Named(name)}
}
