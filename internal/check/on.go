//go:build autosynchcheck

package check

import "sync/atomic"

// All reports whether the build tag has turned checks on for every lock.
const All = true

// An Auto gives a lock with a usable zero value its Lock. Without the build tag
// it takes no space.
type Auto struct{ lock atomic.Pointer[Lock] }

// Get returns the Lock, which it makes with that title at the first call.
func (a *Auto) Get(title string) *Lock {
	if a.lock.Load() == nil {
		a.lock.CompareAndSwap(nil, NewLock(title))
	}
	return a.lock.Load()
}
