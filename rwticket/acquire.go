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
	return rw.queue().DoFunc(ctx, func(holders, wanted *uint64) (done bool, err error) {
		rw.shut(holders)
		*wanted = role
		err = ctx.Err() // It may have ended before a fast path made room.
		if err != nil {
			rw.reopen(holders)
		}
		return false, err
	}, nil)
}

func (rw *RWMutex) try(role uint64) bool {
	ok := rw.tryUnchecked(role)
	if check.All && ok {
		rw.checks().Claim(modeOf(role)).Acquired()
	}
	return ok
}

func (rw *RWMutex) tryUnchecked(role uint64) bool {
	word, ok := rw.acquireFast(role)
	if word != inMonitor {
		return ok
	}
	rw.inside(func(holders *uint64) {
		ok = rw.line.Len() == 0 && admits(*holders, role)
		if ok {
			*holders += role
		}
	})
	return ok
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
	rw.inside(func(holders *uint64) {
		if !includes(*holders, role) {
			panic(misuse)
		}
		*holders += next - role
	})
}
