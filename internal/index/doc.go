// Package index holds waiters by their predicates, and finds those who are due. It is
// the condition manager of the AutoSynch paper.
//
// A predicate is an "or" of conjunctions. Each conjunction is filed under one of its own
// comparisons, which is its tag. A conjunction cannot be true while its tag is false, so
// a search need only look under the tags that are true, and it misses nobody.
//
// The records, from the top down:
//
//   - A [Set] has an index for each expression that is waited on.
//   - An index has a bucket for each of the expression's tags, such as "== 7" or ">= 48". It
//     evaluates the expression once, and looks the value up among the buckets.
//   - A bucket has the waiters for whom the tag is a whole conjunction, oldest first, and
//     the clauses that are filed under it.
//   - A clause is a conjunction of several comparisons, with its waiters, oldest first.
//
// The package knows no lock and no goroutine. Its caller keeps the state still during each call.
package index
