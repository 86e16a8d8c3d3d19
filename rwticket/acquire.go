package rwticket

import (
	"context"

	"github.com/autosynch/monitors/internal/check"
	"github.com/autosynch/monitors/internal/errs"
)

func admits(holders, role uint64) bool {
	return holders == 0 || role == reader && holders != writer
}

func includes(holders, role uint64) bool {
	return holders != 0 && (holders == writer) == (role == writer)
}

// enter enters the monitor and stops the fast paths.
func (rw *RWMutex) enter() *state {
	s := rw.m.Enter()
	if s.queue.Empty() {
		s.holders = rw.word.Swap(inMonitor)
	}
	return s
}

func (rw *RWMutex) exit(s *state) {
	rw.reopen(s)
	rw.m.Exit()
}

// reopen restarts the fast paths if nobody queues.
func (rw *RWMutex) reopen(s *state) {
	if s.queue.Empty() {
		rw.word.Store(s.holders)
	}
}

// acquireFast takes the lock without the monitor if it can. If not, it returns
// the word that stood in the way.
func (rw *RWMutex) acquireFast(role uint64) (word uint64, ok bool) {
	for {
		word = rw.word.Load()
		if word == inMonitor || !admits(word, role) {
			return word, false
		}
		if rw.word.CompareAndSwap(word, word+role) {
			return word, true
		}
	}
}

// lockSlow is out of line so that Lock and RLock can be inlined.
//
//go:noinline
func (rw *RWMutex) lockSlow(role uint64) {
	_ = rw.acquire(context.Background(), role) // Only its context can fail it.
}

func (rw *RWMutex) acquire(ctx context.Context, role uint64) (err error) {
	if err := errs.Ended(ctx, "rwticket"); err != nil {
		return err
	}
	if check.All {
		hold := rw.claim(role, ctx.Done() != nil)
		defer func() {
			if err == nil {
				hold.Acquired()
			}
		}()
	}
	if _, ok := rw.acquireFast(role); ok {
		err := ctx.Err() // It may have ended before the lock came free.
		if err != nil {
			rw.exchange(role, 0, "rwticket: unlocked by another goroutine before it was acquired")
		}
		return err
	}
	t := rw.enter().join(rw, role)
	return rw.m.ExitWhen(ctx, headFits, t)
}

func (rw *RWMutex) try(role uint64) bool {
	ok := rw.tryUnchecked(role)
	if check.All && ok {
		rw.claim(role, true).Acquired()
	}
	return ok
}

func (rw *RWMutex) tryUnchecked(role uint64) bool {
	if word, ok := rw.acquireFast(role); word != inMonitor {
		return ok
	}
	s := rw.enter()
	defer rw.exit(s)
	if !s.queue.Empty() || !admits(s.holders, role) {
		return false
	}
	s.holders += role
	return true
}

// release exchanges one holder in the given role for next, which may be zero.
func (rw *RWMutex) release(role, next uint64, misuse string) {
	if check.All {
		rw.checkRelease(role, next, misuse)
	}
	rw.exchange(role, next, misuse)
}

func (rw *RWMutex) exchange(role, next uint64, misuse string) {
	for word := rw.word.Load(); word != inMonitor; word = rw.word.Load() {
		if !includes(word, role) {
			panic(misuse)
		}
		if rw.word.CompareAndSwap(word, word-role+next) {
			return
		}
	}
	s := rw.enter()
	defer rw.exit(s)
	if !includes(s.holders, role) {
		panic(misuse)
	}
	s.holders += next - role
}
