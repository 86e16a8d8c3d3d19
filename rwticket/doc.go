// Package rwticket provides a reader/writer lock that admits in strict order of
// arrival and whose waits can be cancelled. Changing sync.RWMutex to
// rwticket.RWMutex is the whole migration.
//
// # What strict order costs
//
// Without contention, locking is one atomic operation, as in [sync.RWMutex]. Under
// contention it keeps up if holders do real work. It is far slower if the lock is held
// only briefly, or other goroutines keep the processors busy: a running goroutine may
// not pass a sleeping one, so every acquisition waits for a goroutine switch, while
// sync.RWMutex lets whoever is running lock again. docs/benchmarks.md has the figures.
//
// Use sync.RWMutex when throughput is what matters. Use this lock when a wait
// needs a deadline, when the order of admission matters, or to downgrade.
package rwticket
