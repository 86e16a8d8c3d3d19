package autosynch

import (
	"context"

	"github.com/autosynch/monitors/internal/await"
)

// A Mutex is a [sync.Mutex] whose holder can wait for a condition on whatever it
// guards. There is nothing to signal: each Unlock evaluates the conditions of
// those who wait. It replaces a sync.Mutex and its [sync.Cond] with the guarded
// fields left where they are.
//
// An Unlock may call the condition of every waiter, at little more than the cost
// of a plain loop over them. Where hundreds wait for different things, or their
// order matters, use a [Monitor].
//
// The zero Mutex is unlocked. It must not be copied after first use. Its memory
// model is that of sync.Mutex, with a wait as an Unlock followed by a Lock. No call
// touches it after letting go of it, so its last user may overwrite it.
type Mutex struct{ engine await.Mutex }

// Lock locks m, blocking until it is free.
func (m *Mutex) Lock() { m.engine.Lock() }

// TryLock locks m if it is free, and reports whether it did.
func (m *Mutex) TryLock() bool { return m.engine.TryLock() }

// Unlock unlocks m, and wakes a waiter whose condition holds. It panics if m is
// not locked. The goroutine that unlocks need not be the one that locked.
func (m *Mutex) Unlock() { m.engine.Unlock() }

// Await is called with m locked, and returns with m locked and cond true. Unless
// cond is true already, it unlocks m while it waits.
//
// cond follows the package's rules for expressions, with what m guards as the
// state: it runs under the lock, on any goroutine, any number of times, and must
// not write, block or take another lock. If it reads what m does not guard,
// every change to that needs a [Mutex.Recheck]. A panic in cond is raised in the
// caller of Await alone, with m locked.
//
// Waiters go in no promised order, but one whose condition is true at every
// Unlock is not starved.
//
// Unlike [sync.Cond.Wait], Await keeps the lock if cond is true. A loop around it
// that tests something else then spins, so put the loop's whole test in cond.
//
// Await allocates nothing, but a closure that is made for each call goes on the
// heap. On a hot path, keep it in a field, or call Await only if it is false.
func (m *Mutex) Await(cond func() bool) {
	_ = m.engine.Await(context.Background(), cond) // Only its context can fail it.
}

// AwaitContext is [Mutex.Await], but returns ctx.Err() if ctx is done before cond
// holds, or already at the call. m is locked when it returns, with an error too.
func (m *Mutex) AwaitContext(ctx context.Context, cond func() bool) error {
	return m.engine.Await(ctx, cond)
}

// Recheck announces a change that was made without the lock, such as closing a
// channel or setting an atomic. Every waiter whose condition is true at the call,
// and stays true, is woken in its turn. Recheck may be called with or without the lock,
// and never waits for it. It may hold the lock briefly, and so make a TryLock fail.
func (m *Mutex) Recheck() { m.engine.Recheck() }

// Snapshot describes the waiters, as [Monitor.Snapshot] does. It locks m. Its
// Stats.Evaluations counts the calls of conditions whose waiters had gone to sleep.
func (m *Mutex) Snapshot() Snapshot { return snapshotOf(m.engine.Snapshot()) }

// AllowHandOff tells checking mode that m may be unlocked by another goroutine
// than the one that locked it. Otherwise it does nothing. Call it before m is used.
func (m *Mutex) AllowHandOff() { m.engine.AllowHandOff() }
