// Package formula represents predicates: expressions, their comparisons with
// keys, the normal form of those, and how they read in a snapshot.
//
// Take items.AtLeast(48).Or(closed). The function that computes items from the state is
// an Expr. 48 is a key: the waiter's own value, captured when the predicate is built. An
// Expr with an operator is an Atom, and an Atom with a key is a Literal, here items >= 48.
// A Formula is one Literal, or two joined by && or ||. To join more, a Formula is wrapped
// as a single Literal, called a group.
//
// A key that is a boolean or a number is stored as an ordinal: a uint64 that compares as
// the value does. The index can then order the keys of any such type with the same code,
// and the predicate needs no allocation. Any other key, such as a string, is boxed on the
// heap, and the Literal holds its hash.
//
// The index sees a formula in disjunctive normal form, as an "or" of conjunctions. It
// files the waiter under one Literal of each conjunction, which the paper calls its tag.
// While the tag is false the conjunction is false, and need not be evaluated.
//
// Expressions and formulas are immutable once made, although their fields are
// exported for the index to read. They belong to no monitor and know no waiter.
// Their state type is erased; package autosynch ensures that each is given the
// type that it was made for.
package formula
