// Package index holds waiters by their predicates, and finds those who are due.
// It is the condition manager of the AutoSynch paper.
//
// A search misses nobody: if a waiter's predicate holds, it finds that waiter or
// an older one that is due. The package knows no lock and no goroutine. Its
// caller keeps the state still during each call.
package index
