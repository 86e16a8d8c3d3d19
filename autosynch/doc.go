// Package autosynch provides locks that signal by themselves. They replace a
// [sync.Mutex] with a [sync.Cond]: goroutines say what they wait for, and
// nobody calls Signal or Broadcast, so no wake-up can be forgotten.
//
// A [Mutex] or [RWMutex] drops in for the type of package sync, and its holder
// can await any closure. Start there: no field has to move.
//
// A [Monitor] is for many waiters, for waiting on time, and for serving in order.
// It holds a state. A [Predicate] is a condition on that state, built from
// expressions that are declared once. [Monitor.Do] changes the state, and
// [Monitor.When] waits for a predicate first, for as long as its context allows.
// In a [Line], or with [Monitor.Serve], whoever makes the condition true also does the
// waiter's work. [Monitor.Observe] and [Monitor.Notify] wait without entering.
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
//	time.Since(t) >= d   Since            a tree search, and one timer for all
//	time.Since(t[id])    SinceTable       a heap, and the same timer
//	anything else        Func             a call for each distinct Func
//
// Combine them with [Predicate.And], [Predicate.Or] and [Predicate.Not]. Move
// the caller's own values into the argument: write count+n <= size as free.AtLeast(n).
//
// A Func that is made for each wait is not indexed: every exit calls them all.
// A waiter on a.And(b) is indexed under whichever is false. If a and b are true in
// turn but never together, each change moves every such waiter.
//
// # Rules for expressions
//
// An expression's function runs inside the monitor, on any goroutine, any number
// of times. It must depend on nothing but the state and values that never
// change. It must not write, block, use the monitor or call [runtime.Goexit].
//
// It may panic. The panic is raised in the goroutines that wait on it, and never
// in one that happened to be leaving. While another comparison of the same And
// is false, the panic may be put off. The right side of an And or an Or may be
// called even if the left side decides the result, but its panic is then discarded.
//
// # Order and fairness
//
// A waiter is due when its predicate holds. Whoever leaves a monitor picks the due
// waiter that has waited longest. If that is a call of Serve or a Line, it carries
// the call out and picks again. Any other waiter is woken, and picks the next as it
// leaves. Until a woken waiter has entered, an exit picks only those who are older.
//
// Another goroutine may get in before the woken waiter does, and make its
// predicate false again. The waiter keeps its place. After four such losses,
// the monitor is handed to it directly the next time that it is chosen.
//
// A waiter goes ahead only when its predicate holds, so a large request can wait
// for ever behind a stream of small ones. To prevent that, use a [Line] with a
// Guard, whose first call holds up the rest.
//
// # Holding a lock
//
// Locking and entering cannot be cancelled, and a wait has to lock again to end.
// So a context's deadline does not bound a wait while somebody stays inside.
//
// Locks and monitors may nest if every goroutine nests them in one order. A wait
// lets go of its own lock alone, so wait only on the innermost, and only for what
// can come about while the outer ones are held.
//
// A context's methods are called inside, and must not use the same lock.
//
// # Testing and debugging
//
// Waiting is durably blocking in the sense of [testing/synctest], and a monitor
// without waiters can move between bubbles. [Monitor.Snapshot] shows who waits
// for what. [WithInvariant] and [WithChecks] turn mistakes into panics. So does
// checking mode, for a whole program; the module's docs/debugging.md describes it:
//
//	go test -tags autosynchcheck ./...
//
// The method is from "AutoSynch: An Automatic-Signal Monitor Based on Predicate
// Tagging" by Wei-Lun Hung and Vijay K. Garg, PLDI 2013.
package autosynch
