package pool

import (
	"context"
	"time"

	"github.com/autosynch/monitors/internal/check"
	"github.com/autosynch/monitors/internal/container"
)

// A phase is what a slot is being used for.
type phase uint8

const (
	free       phase = iota // not yet taken, or given up for good
	dialing                 // Create is running for a caller, who may have left
	warming                 // Create is running for a spare
	cancelled               // Create is running, and its context has ended
	idle                    // ready to be lent
	checking                // Check is running
	lent                    // a caller has it
	destroying              // Destroy is running, or will as soon as Check has returned
	phases
)

// A slot is the room for one resource, and that resource once it is made. It is not
// used again for another.
type slot struct {
	loan       check.Loan
	pool       *Pool
	resource   Resource
	phase      phase
	generation uint64
	node       container.Node[slot] // in state.dialing, warming or idle, by its phase
	cancel     context.CancelFunc   // ends the context of its Create or Check

	// While dialing in the background:
	owner       *waiter // whom the dial is for
	try         int     // the owner's try that it belongs to
	cancelledAt time.Duration
	standsIn    bool // as a spare, it does not give way; see giveWay

	// For leases:
	next      *slot  // in a Batch
	returns   uint64 // tells the present lease from earlier ones
	withdrawn bool   // its last lease ended with Discard or Hijack

	// Each of the times is set only if the pool has that limit.
	idleEnd, lifeEnd, checkAt time.Duration
	expired                   bool // it reached lifeEnd while it was lent
	inToCheck                 container.Node[slot]
	inLifetimes               int32
}

// move is the only way in which a slot changes its phase.
func (s *state) move(sl *slot, to phase) {
	s.count[sl.phase]--
	s.count[to]++
	sl.phase = to
}

func (s *state) creating() int { return s.count[dialing] + s.count[warming] + s.count[cancelled] }

// shelved returns the length of s.idle.
func (s *state) shelved() int { return s.count[idle] + s.count[checking] }

// room returns how many more slots may be taken. It can be negative after a Resize.
func (s *state) room() int {
	return s.config.Size - s.creating() - s.shelved() - s.count[lent] - s.count[destroying]
}

// staying returns how many resources are to stay. One that a caller is making is as good
// as lent; one from the background can be refused.
func (s *state) staying() int {
	n := s.shelved() + s.count[lent]
	if !s.config.Background {
		n += s.creating()
	}
	return n
}

// isFit reports whether the resource of sl may be used again.
func (s *state) isFit(sl *slot) bool { return !sl.expired && sl.generation == s.generation }

// shelve makes sl idle.
func (s *state) shelve(sl *slot) {
	s.move(sl, idle)
	s.idle.PushBack(&sl.node, sl)
	if s.timed {
		sl.idleEnd = later(s.now, s.config.MaxIdleTime)
		s.scheduleCheck(sl)
	}
}

// lendIdle lends the next idle resource. There must be one.
func (s *state) lendIdle() *slot {
	sl := s.nextToLend()
	s.idle.Remove(&sl.node)
	s.unscheduleCheck(sl)
	s.move(sl, lent)
	return sl
}

// nextToLend passes over the resource under Check, and those whose check is overdue.
func (s *state) nextToLend() *slot {
	node := s.idle.Tail
	if s.config.ReuseOldest {
		node = s.idle.Head
	}
	for node != nil {
		switch sl := node.Owner; {
		case sl.phase == idle && !s.isOverdue(sl):
			return sl
		case s.config.ReuseOldest:
			node = node.Next
		default:
			node = node.Prev
		}
	}
	return s.toCheck.Head.Owner // All are overdue, and nextOverdue says who gets them.
}

// retire keeps sl taken until its resource has been destroyed. It reports whether
// that falls to the caller. If Check has the resource, endCheck will see to it.
func (s *state) retire(sl *slot) (mustDestroy bool) {
	if sl.phase == idle || sl.phase == checking {
		s.idle.Remove(&sl.node)
		s.unscheduleCheck(sl)
	}
	s.byLifetime.Remove(sl)
	s.move(sl, destroying)
	return sl != s.checked
}

// retireInBackground retires sl where no caller is at hand to destroy its resource.
func (s *state) retireInBackground(sl *slot) {
	mustDestroy := s.retire(sl)
	if mustDestroy {
		sl.destroyInBackground(nil)
	}
}

// retireIdle retires the n resources that have been idle longest, and returns
// those that the caller must destroy.
func (s *state) retireIdle(n int) (toDestroy []*slot) {
	for range n {
		sl := s.idle.Head.Owner
		mustDestroy := s.retire(sl)
		if mustDestroy {
			toDestroy = append(toDestroy, sl)
		}
	}
	return toDestroy
}
