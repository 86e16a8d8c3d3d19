// Package rwticket provides a reader/writer lock that admits in strict order of
// arrival and whose waits can be cancelled. Changing sync.RWMutex to
// rwticket.RWMutex is the whole migration.
//
// # What strict order costs
//
// Without contention, locking is one atomic operation, as in [sync.RWMutex].
// When the lock is held for ten microseconds or more, it is close to that under
// contention too. When it is held only briefly, or other goroutines keep the
// processors busy, it is up to an order of magnitude slower, or more. A running goroutine may not pass a
// sleeping one, so every acquisition waits for a goroutine switch, while
// sync.RWMutex lets whoever is running go round again. docs/benchmarks.md has the
// figures.
//
// Use sync.RWMutex when throughput is what matters. Use this lock when a wait
// needs a deadline, when the order of admission matters, or to downgrade.
package rwticket
