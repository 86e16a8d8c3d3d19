// Package autosynch provides a monitor that signals by itself. It replaces a
// [sync.Mutex] with a [sync.Cond]: goroutines say what they wait for, and
// nobody calls Signal or Broadcast, so no wake-up can be forgotten.
//
// A [Monitor] holds a state. A [Predicate] is a condition on that state, built
// from expressions that are declared once. [Monitor.Do] changes the state, and
// [Monitor.When] waits for a predicate first, for as long as its context allows.
// [Monitor.Observe] and [Monitor.Notify] wait without entering.
//
// # Choosing an expression
//
// The constructor tells the monitor how to index those who wait, so that
// leaving it costs about the same for ten thousand waiters as for one:
//
//	turn == mine         Eq               a hash lookup
//	items >= n           Threshold        a tree search
//	status[id] == done   EqTable          nothing unless that key was written
//	window[id] > 0       ThresholdTable   likewise
//	anything else        Func             a call for each distinct Func
//
// Combine them with [Predicate.And], [Predicate.Or] and [Predicate.Not]. Move
// what is local to the key side: write count+n <= size as free.AtLeast(n).
//
// A false And is indexed by one of its false sides, and moves when that comes
// true. Sides that take turns to be true cost a move for each distinct And.
//
// # Rules for expressions
//
// An expression's function runs inside the monitor, on any goroutine, any number
// of times. It must depend on nothing but the state and values that never
// change. It must not write, block, use the monitor or call [runtime.Goexit].
//
// It may panic. The panic is raised in the goroutines that wait on it, and never
// in one that happened to be leaving. While another comparison of the same And
// is false, the panic may be put off. An expression that is guarded by the left
// side of an And or an Or may be called where the guard would have prevented
// it, but a panic there is discarded.
//
// # Order and fairness
//
// Whoever leaves the monitor wakes one waiter: of those whose predicates hold,
// the one that has waited longest. That waiter does the same in turn.
//
// A newcomer may get in before the woken waiter does, and make its predicate
// false again. The waiter keeps its seniority. After four such losses, the
// monitor is handed to it directly the next time that it is chosen.
//
// A waiter goes ahead only when its predicate holds, so a large request can wait
// for ever behind a stream of small ones. To prevent that, give out tickets and
// wait on them with [Eq].
//
// # Testing and debugging
//
// Waiting is durably blocking in the sense of [testing/synctest], and a monitor
// without waiters can move between bubbles. [Monitor.Snapshot] shows who waits
// for what. [WithInvariant] and [WithChecks] turn mistakes into panics.
//
// The method is from "AutoSynch: An Automatic-Signal Monitor Based on Predicate
// Tagging" by Wei-Lun Hung and Vijay K. Garg, PLDI 2013.
package autosynch
