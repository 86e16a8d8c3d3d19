package rwticket

import (
	"fmt"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/internal/container"
)

type state struct {
	// The holders move here from RWMutex.word for as long as anybody queues, so
	// that every change that could admit a ticket is made inside the monitor.
	holders uint64

	queue container.List[ticket]
	spare container.Spares[ticket]
}

// headFits is what every ticket waits for. The monitor serves the oldest waiter
// first, and that is the head of the queue.
var headFits = autosynch.Func(func(s *state) bool {
	head := s.queue.Head
	return head != nil && admits(s.holders, head.Owner.role)
})

// A ticket is a queued call. Whoever makes room for it takes the lock on its
// behalf, so one Unlock admits a whole run of readers.
type ticket struct {
	inQueue container.Node[ticket]
	rw      *RWMutex
	role    uint64
}

func (s *state) join(rw *RWMutex, role uint64) *ticket {
	t := s.spare.Get()
	t.rw, t.role = rw, role
	s.queue.PushBack(&t.inQueue, t)
	return t
}

func (t *ticket) Serve(s *state) {
	s.holders += t.role
	t.Withdraw(s)
}

func (t *ticket) Withdraw(s *state) {
	s.queue.Remove(&t.inQueue)
	s.spare.Put(t)
	t.rw.reopen(s)
}

func (t *ticket) Describe(s *state) string {
	holders := "a " + roleName(s.holders)
	if s.holders > reader {
		holders = fmt.Sprintf("%d readers", s.holders/reader)
	}
	if ahead := t.inQueue.Prev; ahead != nil {
		return fmt.Sprintf("%s, behind a queued %s; held by %s", roleName(t.role), roleName(ahead.Owner.role), holders)
	}
	return roleName(t.role) + ", behind " + holders
}

func roleName(role uint64) string {
	if role == writer {
		return "writer"
	}
	return "reader"
}
