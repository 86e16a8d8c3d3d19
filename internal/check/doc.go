// Package check knows which goroutine holds which lock, and turns mistakes that
// would hang into panics that name their call sites. It also knows who has borrowed
// what from a ready-made type. It knows no waiter.
//
// A check panics before the operation that it guards, and has then recorded
// nothing. What it keeps of a lock goes when the lock is collected.
package check
