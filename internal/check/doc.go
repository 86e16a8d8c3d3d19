// Package check knows who holds what, for panics and snapshots that name call sites. It
// knows no waiter.
//
// A Lock follows the holders of one lock, and turns mistakes that would hang into panics.
// Under the autosynchcheck build tag every lock has one, and together they keep a graph of
// which lock was taken while holding which. An edge that would close a cycle is a deadlock
// that some schedule can reach. A check panics before the operation that it guards, and has
// then recorded nothing. What is kept of a lock goes when the lock is collected.
//
// Loans follow what a ready-made type has lent. They need only a stack of program counters,
// which is cheap, so RecordCallSites turns them on in any build. Whatever needs to know the
// goroutine, as a Lock and WeightedLoans do, is too slow for that.
package check
