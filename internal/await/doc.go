// Package await implements Mutex and RWMutex: the locks of package sync, with
// waiters whose conditions are closures.
//
// A closure cannot be indexed, so a writer that unlocks, or starts to wait, scans the
// conditions of those who sleep. It chooses every reader whose condition holds and a few such
// writers, and wakes them once it has unlocked. Each locks for itself, and evaluates again.
//
// This keeps an invariant. Whenever no writer holds the lock, no sleeping reader's condition
// holds, and if a sleeping writer's does, then some writer is awake and on its way in. No
// wake-up is lost, because that writer scans in its turn, whether it goes ahead or sleeps again.
//
// A mutex may be overwritten as soon as a call has let go of it. What a call does
// after that touches only the queue and its waiters, which are on the heap.
package await
