// Package await implements Mutex and RWMutex: the locks of package sync, with
// waiters whose conditions are closures.
//
// Whenever no writer holds the lock and a sleeper's condition holds, some waiter
// is awake and bound to look again.
//
// A mutex may be overwritten as soon as a call has let go of it. What a call does
// after that touches only the queue and its waiters, which are on the heap.
package await
