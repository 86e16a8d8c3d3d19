// Package autosynch provides locks that signal by themselves. They replace a
// [sync.Mutex] with a [sync.Cond]: goroutines say what they wait for, and
// nobody calls Signal or Broadcast, so no wake-up can be forgotten.
//
// A [Mutex] or [RWMutex] drops in for the type of package sync, and its holder
// can await any closure. Start there: no field has to move.
//
// A [Monitor] is for many waiters, for waiting on time, and for serving in order.
// It holds a state, and one goroutine at a time is inside it. An expression computes
// a value from the state, such as the number of items, and is declared once. Comparing
// it with a value of the caller's gives a [Predicate], such as items.AtLeast(n).
// [Monitor.Do] changes the state, and [Monitor.When] waits for a predicate first, for
// as long as its context allows.
//
// Most monitors need only those two calls, or a [Line] where order matters. In a Line,
// or with [Monitor.Serve], whoever makes the condition true also does the waiter's work.
// [Monitor.Observe] and [Monitor.Notify] wait without entering. The module's
// docs/writing-a-monitor.md has a worked example.
//
// # Choosing an expression
//
// A monitor looks for waiters to wake at each exit, that is, whenever a goroutine
// leaves it. An expression's constructor tells the monitor how to index those who
// wait, so that an exit costs about the same for ten thousand waiters as for one:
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
// A waiter on a.And(b) is indexed under whichever of the two is false. If a and b are
// true in turn but never together, each change has to index every such waiter anew.
//
// # Rules for expressions
//
// An expression's function runs inside the monitor, on any goroutine, any number
// of times. It must depend on nothing but the state and values that never
// change. It must not write, block, use the monitor or call [runtime.Goexit].
//
// It may panic. The panic is raised in the goroutines that wait on the expression, and
// never in one that evaluated it while leaving. While another comparison of the same
// And is false, the panic may be put off. The right side of an And or an Or may be
// called even if the left side decides the result, but its panic is then discarded.
//
// # Order and fairness
//
// A waiter is due when its predicate holds. The goroutine that leaves a monitor picks
// the due waiter that has waited longest. If that waiter called Serve or is in a Line,
// the leaving goroutine runs the waiter's function for it, and picks again. Any other
// waiter is woken to enter by itself, and picks the next when it leaves in its turn.
// Until a woken waiter has entered, an exit picks only waiters that are older than it.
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
