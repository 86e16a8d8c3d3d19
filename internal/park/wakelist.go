package park

import (
	"sync/atomic"

	"github.com/autosynch/monitors/internal/container"
)

// A WakeList gathers wakers under a lock. Waking can be a system call, so it is
// put off until the lock is free.
type WakeList struct {
	pending Batch
	spare   atomic.Pointer[[]Waker] // returned without the lock
}

// A Batch is the wakers of one unlock.
type Batch struct {
	first Waker
	rest  *[]Waker
}

// Add is called under the lock.
func (l *WakeList) Add(w Waker) {
	if l.Empty() {
		l.pending.first = w
		return
	}
	l.addRest(w)
}

func (l *WakeList) addRest(w Waker) {
	b := &l.pending
	if b.rest == nil {
		b.rest = l.spare.Swap(nil)
	}
	if b.rest == nil {
		b.rest = new([]Waker)
	}
	*b.rest = append(*b.rest, w)
}

// Empty is called under the lock.
func (l *WakeList) Empty() bool { return l.pending.first.cond == nil }

// Take empties l. Call it under the lock, and Wake with its result afterwards.
func (l *WakeList) Take() (b Batch) {
	b, l.pending = l.pending, b
	return b
}

// Wake wakes the sleepers of b, in the order in which they were added.
func (l *WakeList) Wake(b Batch) {
	if b.first.cond != nil {
		b.first.Wake()
	}
	if b.rest != nil {
		l.wakeRest(b.rest)
	}
}

func (l *WakeList) wakeRest(rest *[]Waker) {
	for _, w := range *rest {
		w.Wake()
	}
	if cap(*rest) <= 4*container.MaxSpares {
		clear(*rest)
		*rest = (*rest)[:0]
		l.spare.Store(rest)
	}
}
