package rwticket

import (
	"context"
	"sync"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/internal/check"
	"github.com/autosynch/monitors/internal/primitive"
)

// An RWMutex is held by one writer or by any number of readers. A call that
// cannot have it at once takes a ticket, and tickets are admitted in order.
// Consecutive readers hold the lock together. A call whose context ends gives up
// its ticket, and does not delay those behind it.
//
// The zero RWMutex is unlocked. It must not be copied after first use. A lock
// may be released by a goroutine other than the one that took it.
//
// A reader must not lock again: if a writer has queued in between, the two wait
// for each other, until a context ends. Nor can a reader upgrade.
//
// The memory model is that of [sync.RWMutex]. Each Unlock or Downgrade
// synchronizes before every later acquisition, and each RUnlock synchronizes
// before the next acquisition for writing.
type RWMutex struct {
	auto check.Auto
	// word holds the holders while nobody queues, and the monitor is not used.
	// Otherwise it is inMonitor, which fails every fast path.
	word primitive.Uint64
	once sync.Once
	line *autosynch.Line[uint64, uint64] // see queue
	m    autosynch.Monitor[uint64]
}

// The holders are zero, one writer, or a multiple of reader. Counting to 2^62
// would take centuries, so the readers cannot overflow.
const (
	inMonitor uint64 = 1 << iota
	writer
	reader
)

// Lock locks rw for writing.
func (rw *RWMutex) Lock() {
	if check.All || !rw.word.CompareAndSwap(0, writer) {
		rw.lockSlow(writer)
	}
}

// LockContext locks rw for writing. If ctx is done first, or already at the
// call, it returns ctx.Err() and holds nothing.
func (rw *RWMutex) LockContext(ctx context.Context) error { return rw.acquire(ctx, writer) }

// TryLock locks rw for writing if it is free and nobody is queued, and reports
// whether it did.
func (rw *RWMutex) TryLock() bool { return rw.try(writer) }

// Unlock releases the write lock. It panics if rw is not locked for writing.
func (rw *RWMutex) Unlock() {
	if check.All || !rw.word.CompareAndSwap(writer, 0) {
		rw.release(writer, 0, "rwticket: Unlock of an RWMutex that is not locked for writing")
	}
}

// Downgrade turns the write lock into a read lock, with no writer in between.
// Readers at the head of the queue join it. It panics if rw is not locked for
// writing.
func (rw *RWMutex) Downgrade() {
	rw.release(writer, reader, "rwticket: Downgrade of an RWMutex that is not locked for writing")
}

// RLock locks rw for reading.
func (rw *RWMutex) RLock() {
	if check.All || !rw.word.CompareAndSwap(0, reader) {
		rw.lockSlow(reader)
	}
}

// RLockContext locks rw for reading. If ctx is done first, or already at the
// call, it returns ctx.Err() and holds nothing.
func (rw *RWMutex) RLockContext(ctx context.Context) error { return rw.acquire(ctx, reader) }

// TryRLock locks rw for reading if no writer holds it and nobody is queued, and
// reports whether it did.
func (rw *RWMutex) TryRLock() bool { return rw.try(reader) }

// RUnlock releases one read lock. It panics if rw is not locked for reading.
func (rw *RWMutex) RUnlock() {
	if check.All || !rw.word.CompareAndSwap(reader, 0) {
		rw.release(reader, 0, "rwticket: RUnlock of an RWMutex that is not locked for reading")
	}
}

// RLocker returns a [sync.Locker] that calls RLock and RUnlock.
func (rw *RWMutex) RLocker() sync.Locker { return (*readLocker)(rw) }

type readLocker RWMutex

func (r *readLocker) Lock()   { (*RWMutex)(r).RLock() }
func (r *readLocker) Unlock() { (*RWMutex)(r).RUnlock() }

// Snapshot describes the queued calls, as [autosynch.Monitor.Snapshot] does. In
// checking mode it names the holders too.
func (rw *RWMutex) Snapshot() autosynch.Snapshot {
	s := rw.m.Snapshot()
	if check.All {
		s.Holders = rw.checks().Holders()
	}
	return s
}

// AllowHandOff is [autosynch.Mutex.AllowHandOff], for read locks too.
func (rw *RWMutex) AllowHandOff() { rw.auto.AllowHandOff() }
