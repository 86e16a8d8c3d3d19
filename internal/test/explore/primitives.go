package explore

import "sync"

// A Mutex stands in for sync.Mutex. Any goroutine that wants it may get it next.
type Mutex struct {
	locked bool
	// OnUnlock, if set, is called just before the mutex becomes free.
	OnUnlock func()
}

// Lock is sync.Mutex.Lock.
func (m *Mutex) Lock() {
	Await("lock", func() bool { return !m.locked })
	m.locked = true
}

// TryLock is sync.Mutex.TryLock.
func (m *Mutex) TryLock() bool {
	Await("try lock", nil)
	ok := !m.locked
	m.locked = true
	return ok
}

// Unlock is sync.Mutex.Unlock.
func (m *Mutex) Unlock() {
	Await("unlock", nil)
	if !m.locked {
		Failf("unlock of an unlocked mutex")
	}
	if m.OnUnlock != nil {
		m.OnUnlock()
	}
	m.locked = false
}

// A Cond stands in for sync.Cond. As there, a waiter takes a ticket before it
// unlocks, and a Signal with no ticket outstanding is lost. It fails the run if two
// wait at once, for the reason that park.Waker gives.
type Cond struct {
	L                  sync.Locker
	tickets, signalled int
}

// Wait is sync.Cond.Wait.
func (c *Cond) Wait() {
	if c.signalled < c.tickets {
		Failf("two goroutines sleep on one Cond")
	}
	c.tickets++
	ticket := c.tickets
	c.L.Unlock()
	Await("park", func() bool { return c.signalled >= ticket })
	c.L.Lock()
}

// Signal is sync.Cond.Signal.
func (c *Cond) Signal() {
	Await("wake", nil)
	c.signalled = min(c.signalled+1, c.tickets)
}

// An Atomic stands in for the integers of sync/atomic.
type Atomic[T uint32 | uint64] struct{ value T }

// Load returns the value.
func (a *Atomic[T]) Load() T {
	Await("atomic load", nil)
	return a.value
}

// Store sets the value.
func (a *Atomic[T]) Store(v T) { a.Swap(v) }

// Swap sets the value and returns the old one.
func (a *Atomic[T]) Swap(v T) (old T) {
	Await("atomic store", nil)
	old, a.value = a.value, v
	return old
}

// CompareAndSwap sets the value to v if it is old, and reports whether it did.
func (a *Atomic[T]) CompareAndSwap(old, v T) bool {
	Await("atomic compare-and-swap", nil)
	if a.value != old {
		return false
	}
	a.value = v
	return true
}

// Send sends on a buffered channel, and fails the run if that would block.
func Send(c chan<- struct{}) {
	Await("wake", nil)
	select {
	case c <- struct{}{}:
	default:
		Failf("send on a full channel")
	}
}

// Receive selects on the buffered channel c and on done, which is only ever
// closed, and reports whether it took c. If both are ready, both are explored.
func Receive(c, done <-chan struct{}) bool {
	Await("park", func() bool { return len(c) > 0 || Closed(done) })
	if len(c) == 0 || Closed(done) && current.choose(2) == 1 {
		return false
	}
	<-c
	return true
}

// Closed reports whether done, which is never sent on, is closed. It is not a
// scheduling point.
func Closed(done <-chan struct{}) bool {
	select {
	case <-done:
		return true
	default:
		return false
	}
}
