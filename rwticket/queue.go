package rwticket

import (
	"context"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/internal/container/line"
	"github.com/autosynch/monitors/internal/errs"
)

type state struct {
	// The holders move here from RWMutex.word for as long as anybody queues, so
	// that every change that could admit a ticket is made inside the monitor.
	holders uint32

	queue line.Line[uint32] // each a writer or a reader
}

var turn = autosynch.Eq(func(s *state) uint64 {
	if first := s.queue.Front(); first != nil && admits(s.holders, first.Value) {
		return first.Ticket
	}
	return line.NoTicket
}).Named("turn")

func admits(holders, role uint32) bool {
	return holders == 0 || role == reader && holders != writer
}

func includes(holders, role uint32) bool {
	return holders != 0 && (holders == writer) == (role == writer)
}

// enter enters the monitor and stops the fast paths.
func (rw *RWMutex) enter() *state {
	s := rw.m.Enter()
	if s.queue.Len() == 0 {
		s.holders = rw.word.Swap(inMonitor)
	}
	return s
}

// exit leaves the monitor, and restarts the fast paths if nobody queues.
func (rw *RWMutex) exit(s *state) {
	if s.queue.Len() == 0 {
		rw.word.Store(s.holders)
	}
	rw.m.Exit()
}

// acquireFast takes the lock without the monitor if it can. If not, it returns
// the word that stood in the way.
func (rw *RWMutex) acquireFast(role uint32) (word uint32, ok bool) {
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
func (rw *RWMutex) lockSlow(role uint32) {
	_ = rw.acquire(context.Background(), role) // Only its context can fail it.
}

func (rw *RWMutex) acquire(ctx context.Context, role uint32) error {
	if err := errs.Ended(ctx, "rwticket"); err != nil {
		return err
	}
	if _, ok := rw.acquireFast(role); ok {
		err := ctx.Err() // It may have ended before the lock came free.
		if err != nil {
			rw.release(role, 0, "rwticket: unlocked by another goroutine before it was acquired")
		}
		return err
	}
	s := rw.enter()
	defer rw.exit(s)
	place := s.queue.Join(role)
	defer s.queue.Leave(place)
	if err := rw.m.WaitUntil(ctx, turn.Is(place.Ticket)); err != nil {
		return err
	}
	s.holders += role
	return nil
}

func (rw *RWMutex) try(role uint32) bool {
	if word, ok := rw.acquireFast(role); word != inMonitor {
		return ok
	}
	s := rw.enter()
	defer rw.exit(s)
	if s.queue.Len() > 0 || !admits(s.holders, role) {
		return false
	}
	s.holders += role
	return true
}

// release exchanges one holder in the given role for next, which may be zero.
func (rw *RWMutex) release(role, next uint32, misuse string) {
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
