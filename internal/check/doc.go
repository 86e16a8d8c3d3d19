// Package check records who holds which lock, lease, key or permit, so that panics and
// snapshots can name call sites. It knows nothing of waiters.
//
// A Lock follows the holders of one lock, and turns mistakes that would hang into panics.
// Under the autosynchcheck build tag every lock has one, and together they keep a graph
// with an edge from A to B if B was ever taken while holding A. The invariant is that the
// graph has no cycle. Say one goroutine has taken A and then B, and later another takes B
// and asks for A. Nothing hangs this time, but it would if the two overlapped, so the
// second goroutine panics. A check panics before the operation that it guards, and has
// then recorded nothing. A lock leaves the graph when it is garbage collected.
//
// Loans record what a ready-made type has lent. They need only a stack of program counters,
// which is cheap, so RecordCallSites turns them on in any build. A Lock and WeightedLoans
// also need to know the goroutine, which is too slow for production.
package check
