package autosynch

import (
	"context"
	"sync"

	"github.com/autosynch/monitors/internal/await"
)

// An RWMutex is a [sync.RWMutex] whose holders can wait for a condition, as those
// of a [Mutex] can. Only a write unlock evaluates conditions, since only a writer
// can change them.
//
// The zero RWMutex is unlocked. It must not be copied after first use. Its memory
// model is that of sync.RWMutex, with a wait as an unlock followed by a lock. As with
// sync.RWMutex, a blocked Lock keeps new readers out, so a reader must not lock again.
// An RWMutex may be overwritten only if its last use was a write lock.
type RWMutex struct{ engine await.RWMutex }

// Lock locks rw for writing.
func (rw *RWMutex) Lock() { rw.engine.Lock() }

// TryLock locks rw for writing if it is free, and reports whether it did.
func (rw *RWMutex) TryLock() bool { return rw.engine.TryLock() }

// Unlock releases the write lock. It wakes every reader whose condition holds,
// and one writer whose condition holds. It panics if rw is not locked for writing.
func (rw *RWMutex) Unlock() { rw.engine.Unlock() }

// RLock locks rw for reading.
func (rw *RWMutex) RLock() { rw.engine.RLock() }

// TryRLock locks rw for reading if it need not wait, and reports whether it did.
func (rw *RWMutex) TryRLock() bool { return rw.engine.TryRLock() }

// RUnlock releases one read lock. If there is none, that is a fatal error as it is
// for sync.RWMutex, or a panic in checking mode.
func (rw *RWMutex) RUnlock() { rw.engine.RUnlock() }

// RLocker returns a [sync.Locker] that calls RLock and RUnlock.
func (rw *RWMutex) RLocker() sync.Locker { return (*readLocker)(rw) }

type readLocker RWMutex

func (r *readLocker) Lock()   { r.engine.RLock() }
func (r *readLocker) Unlock() { r.engine.RUnlock() }

// Await is [Mutex.Await] for the holder of the write lock.
func (rw *RWMutex) Await(cond func() bool) {
	_ = rw.engine.Await(context.Background(), cond) // Only its context can fail it.
}

// AwaitContext is [Mutex.AwaitContext] for the holder of the write lock.
func (rw *RWMutex) AwaitContext(ctx context.Context, cond func() bool) error {
	return rw.engine.Await(ctx, cond)
}

// RAwait is [Mutex.Await] for the holder of a read lock. One Unlock wakes every
// reader whose condition holds. Each then locks for itself, so they may hold the
// lock together, but a writer can come between them and send the rest back to wait.
func (rw *RWMutex) RAwait(cond func() bool) {
	_ = rw.engine.RAwait(context.Background(), cond) // Only its context can fail it.
}

// RAwaitContext is [Mutex.AwaitContext] for the holder of a read lock.
func (rw *RWMutex) RAwaitContext(ctx context.Context, cond func() bool) error {
	return rw.engine.RAwait(ctx, cond)
}

// Recheck is [Mutex.Recheck]. It takes only a read lock.
func (rw *RWMutex) Recheck() { rw.engine.Recheck() }

// Snapshot is [Mutex.Snapshot]. It locks rw for reading.
func (rw *RWMutex) Snapshot() Snapshot { return snapshotOf(rw.engine.Snapshot()) }

// AllowHandOff is [Mutex.AllowHandOff], for read locks too.
func (rw *RWMutex) AllowHandOff() { rw.engine.AllowHandOff() }
