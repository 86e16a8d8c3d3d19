// Package await implements Mutex and RWMutex: the locks of package sync, with
// waiters whose conditions are closures.
//
// Whenever no writer holds the lock and a sleeper's condition holds, some waiter
// is awake and bound to look again.
package await
