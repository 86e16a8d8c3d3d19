package workload

import (
	"sync"

	"github.com/puzpuzpuz/xsync/v3"
	"golang.org/x/sync/semaphore"

	"github.com/autosynch/monitors/benchmarks/internal/load"
	"github.com/autosynch/monitors/rwticket"
)

// SyncRWMutex names sync.RWMutex as a mechanism.
const SyncRWMutex = "sync.RWMutex"

// RWMutex is the workload of ReadersWriters, beside other people's locks.
var RWMutex = define(Suite{
	Name: "RWMutex", Title: "rwticket", Sizes: structureSizes,
	Loaded: working(), Peers: rwPeers, SameOrder: XSemaphore,
	Op: rwOp,
}, driveRWLock(6), rwLocks)

// ReadMostly has so few writes that readers can run side by side.
var ReadMostly = define(Suite{
	Name: "ReadMostly", Title: "rwticket, mostly reads", Sizes: []int{Crowd},
	Loaded: workingAt(Crowd, 20*us), Peers: rwPeers, SameOrder: XSemaphore,
	Op: "one lock, held during the work; one in 100 is a write",
}, driveRWLock(100), rwLocks)

var rwPeers = []string{SyncRWMutex, XSemaphore, XSync}

var rwLocks = []impl[rwLock]{
	{Package, bothContexts, func(int) rwLock { return new(packageRWLock) }},
	{XSemaphore, bothContexts, func(int) rwLock { return semaphoreRWLock{semaphore.NewWeighted(allReaders)} }},
	{SyncRWMutex, plainOnly, func(int) rwLock { return new(standardRWLock) }},
	{XSync, plainOnly, func(int) rwLock { return biasedRWLock{xsync.NewRBMutex()} }},
}

type packageRWLock struct{ rwticket.RWMutex }

func (l *packageRWLock) hold(w *load.Worker, write bool, f func()) {
	if write {
		must(l.LockContext(w.Ctx))
		f()
		l.Unlock()
		return
	}
	must(l.RLockContext(w.Ctx))
	f()
	l.RUnlock()
}

type standardRWLock struct{ sync.RWMutex }

func (l *standardRWLock) hold(_ *load.Worker, write bool, f func()) {
	if write {
		l.Lock()
		f()
		l.Unlock()
		return
	}
	l.RLock()
	f()
	l.RUnlock()
}

type biasedRWLock struct{ *xsync.RBMutex }

func (l biasedRWLock) hold(_ *load.Worker, write bool, f func()) {
	if write {
		l.Lock()
		f()
		l.Unlock()
		return
	}
	token := l.RLock()
	f()
	l.RUnlock(token)
}

// allReaders is the weight of a writer.
const allReaders = 1 << 30

type semaphoreRWLock struct{ *semaphore.Weighted }

func (l semaphoreRWLock) hold(w *load.Worker, write bool, f func()) {
	weight := int64(1)
	if write {
		weight = allReaders
	}
	must(l.Acquire(w.Ctx, weight))
	f()
	l.Release(weight)
}
