//go:build autosynchcheck

package check

import "sync/atomic"

// All reports whether the build tag has turned checks on for every lock.
const All = true

// An Auto gives a lock with a usable zero value its Lock. Without the build tag
// it takes no space.
type Auto struct {
	lock      atomic.Pointer[Lock]
	handedOff atomic.Bool
}

// Get returns the Lock, which it makes with that title at the first call.
func (a *Auto) Get(title string) *Lock {
	if a.lock.Load() == nil {
		a.lock.CompareAndSwap(nil, NewLock(title))
	}
	l := a.lock.Load()
	if a.handedOff.Load() && !l.handedOff.Load() {
		l.AllowHandOff()
	}
	return l
}

// AllowHandOff is Lock.AllowHandOff. It does not make the Lock, so copies of a lock
// that is otherwise unused stay independent.
func (a *Auto) AllowHandOff() {
	a.handedOff.Store(true)
	if l := a.lock.Load(); l != nil {
		l.AllowHandOff()
	}
}

// HandedOff reports whether AllowHandOff has been called.
func (a *Auto) HandedOff() bool { return a.handedOff.Load() }
