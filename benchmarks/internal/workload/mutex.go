package workload

import (
	"sync"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/benchmarks/internal/load"
)

// Sync names the lock of package sync that one of ours replaces.
const Sync = "sync"

// hammer has each goroutine call loop, which spells out the calls of a lock so
// that they can be inlined.
func hammer(r *load.Run, loop func(n int)) {
	team := r.Go(r.N, func(w *load.Worker) {
		for more := true; more; more = w.Next() {
			loop(100)
		}
	})
	r.Measure()
	team.Wait()
}

// MutexLock locks and unlocks a Mutex.
var MutexLock = define(Suite{
	Name: "MutexLock", Title: "Mutex, locking", Sizes: []int{1, 2}, Peers: []string{Sync},
	Op: "a hundred calls of Lock and Unlock, with nobody waiting",
}, runScript, []impl[script]{
	scripted(Package, plainOnly, func(r *load.Run) {
		lock := new(autosynch.Mutex)
		hammer(r, func(n int) {
			for range n {
				lock.Lock()
				lock.Unlock() //nolint:staticcheck // The lock alone is measured.
			}
		})
	}),
	scripted(Sync, plainOnly, func(r *load.Run) {
		lock := new(sync.Mutex)
		hammer(r, func(n int) {
			for range n {
				lock.Lock()
				lock.Unlock() //nolint:staticcheck // The lock alone is measured.
			}
		})
	}),
})

// RWMutexLock is MutexLock for a write lock.
var RWMutexLock = define(Suite{
	Name: "RWMutexLock", Title: "RWMutex, writing", Sizes: []int{1, 2}, Peers: []string{Sync},
	Op: "a hundred calls of Lock and Unlock, with nobody waiting",
}, runScript, []impl[script]{
	scripted(Package, plainOnly, func(r *load.Run) {
		lock := new(autosynch.RWMutex)
		hammer(r, func(n int) {
			for range n {
				lock.Lock()
				lock.Unlock() //nolint:staticcheck // The lock alone is measured.
			}
		})
	}),
	scripted(Sync, plainOnly, func(r *load.Run) {
		lock := new(sync.RWMutex)
		hammer(r, func(n int) {
			for range n {
				lock.Lock()
				lock.Unlock() //nolint:staticcheck // The lock alone is measured.
			}
		})
	}),
})

// RWMutexRLock is MutexLock for a read lock.
var RWMutexRLock = define(Suite{
	Name: "RWMutexRLock", Title: "RWMutex, reading", Sizes: []int{1, 2}, Peers: []string{Sync},
	Op: "a hundred calls of RLock and RUnlock, with nobody waiting",
}, runScript, []impl[script]{
	scripted(Package, plainOnly, func(r *load.Run) {
		lock := new(autosynch.RWMutex)
		hammer(r, func(n int) {
			for range n {
				lock.RLock()
				lock.RUnlock() //nolint:staticcheck // The lock alone is measured.
			}
		})
	}),
	scripted(Sync, plainOnly, func(r *load.Run) {
		lock := new(sync.RWMutex)
		hammer(r, func(n int) {
			for range n {
				lock.RLock()
				lock.RUnlock() //nolint:staticcheck // The lock alone is measured.
			}
		})
	}),
})
