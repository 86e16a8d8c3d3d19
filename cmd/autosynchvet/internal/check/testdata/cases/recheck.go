package cases

import (
	"sync/atomic"

	"github.com/autosynch/monitors/autosynch"
)

type readMostly struct {
	mu                     autosynch.RWMutex
	direct, helped, proper atomic.Bool
}

func (r *readMostly) look()  { r.mu.RLock() }
func (r *readMostly) enter() { r.mu.Lock() }

func (r *readMostly) setUnderTheReadLock() {
	r.mu.RLock()
	defer r.mu.RUnlock()
	r.direct.Store(true)
}

func (r *readMostly) setUnderAHelpersReadLock() {
	r.look()
	defer r.mu.RUnlock()
	r.helped.Store(true)
}

func (r *readMostly) setUnderAHelpersWriteLock() {
	r.enter()
	defer r.mu.Unlock()
	r.proper.Store(true)
}

func (r *readMostly) wait() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.mu.Await(func() bool { return r.direct.Load() }) // want `reads an atomic`
	r.mu.Await(func() bool { return r.helped.Load() }) // want `reads an atomic`
	r.mu.Await(func() bool { return r.proper.Load() })
}

type Exposed struct {
	Mu        autosynch.Mutex
	Elsewhere atomic.Bool // Other packages set it, and can call Recheck.
	here      atomic.Bool
}

func (e *Exposed) Set() { e.here.Store(true) }

func (e *Exposed) Wait() {
	e.Mu.Lock()
	defer e.Mu.Unlock()
	e.Mu.Await(func() bool { return e.here.Load() }) // want `reads an atomic`
	e.Mu.Await(func() bool { return e.Elsewhere.Load() })
}
