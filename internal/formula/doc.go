// Package formula represents predicates: expressions, their comparisons with
// keys, the normal form of those, and how they read in a snapshot.
//
// Expressions and formulas are immutable once made, although their fields are
// exported for the index to read. They belong to no monitor and know no waiter.
// Their state type is erased; package autosynch ensures that each is given the
// type that it was made for.
package formula
