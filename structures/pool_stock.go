package structures

import (
	"context"
	"time"

	"github.com/autosynch/monitors/internal/container"
	"github.com/autosynch/monitors/internal/container/line"
)

// stock is the state of a Pool. Each slot that is taken is counted in exactly one
// of Idle, Lent, Creating and Destroying.
type stock[T any] struct {
	PoolCounts
	pool        *Pool[T]
	background  bool // the pool makes resources, and not its callers
	reuseOldest bool
	closed      bool

	idle    container.List[resource[T]] // longest idle first
	current container.List[resource[T]] // idle or lent, and not retired; oldest first

	line   container.List[poolClaim[T]] // in the order of the monitor's waiters
	wanted int                          // by the whole line

	generation uint64                        // what was begun in an earlier one is not wanted
	interrupts line.Line[context.CancelFunc] // of each Create, for Close
	covered    int                           // of wanted, how much a background Create was started for
	failure    *poolFailure                  // for the head of the line; never outlasts a stay

	poolLimits
}

type resource[T any] struct {
	pool    *Pool[T]
	returns uint64 // tells the present lease from earlier ones
	value   T

	isIdle, retired, discarded bool
	inIdle, inCurrent          container.Node[resource[T]]
	born, idleSince            time.Duration // zero unless the pool has a time limit
}

// room returns how many more resources may be made, or less than zero.
func (s *stock[T]) room() int { return s.Size - s.Idle - s.Lent - s.Creating - s.Destroying }

// surplus returns by how many the resources that are to stay exceed the size. One
// that a caller is making is as good as lent; one from the background can be refused.
func (s *stock[T]) surplus() int {
	if s.background {
		return s.Idle + s.Lent - s.Size
	}
	return s.Idle + s.Lent + s.Creating - s.Size
}

// canGrant reports whether a caller that wants n resources need wait for nobody else.
func (s *stock[T]) canGrant(n int) bool {
	return n <= s.Idle || !s.background && n-s.Idle <= s.room()
}

// An allotment is what a caller has been given: some idle resources, and a slot for
// each that it has to make.
type allotment struct {
	reused     int
	generation uint64
}

// grant fills as many of leases as it can. canGrant must hold.
func (s *stock[T]) grant(leases []Lease[T]) allotment {
	reused := min(len(leases), s.Idle)
	for i := range reused {
		next := s.idle.Tail
		if s.reuseOldest {
			next = s.idle.Head
		}
		s.unshelve(next.Owner)
		leases[i] = s.lend(next.Owner)
	}
	if reused == len(leases) {
		s.Loans += uint64(reused)
	}
	s.Creating += len(leases) - reused
	return allotment{reused, s.generation}
}

func (s *stock[T]) lend(r *resource[T]) Lease[T] {
	s.Lent++
	return Lease[T]{r, r.returns}
}

// adopt takes in a new resource, which the caller must lend, shelve or condemn.
func (s *stock[T]) adopt(r *resource[T], generation uint64, now time.Duration) {
	s.Creating--
	s.Created++
	r.born, r.retired = now, generation != s.generation
	if !r.retired {
		s.current.PushBack(&r.inCurrent, r)
	}
}

// shelve makes r idle and reports true, unless it is retired or one too many.
func (s *stock[T]) shelve(r *resource[T], now time.Duration) bool {
	if r.retired || s.surplus() >= 0 {
		return false
	}
	s.idle.PushBack(&r.inIdle, r)
	s.Idle++
	if r.isIdle = true; s.hasLimits() {
		r.idleSince = now
		s.setTimer(now)
	}
	return true
}

func (s *stock[T]) unshelve(r *resource[T]) {
	s.idle.Remove(&r.inIdle)
	s.Idle--
	r.isIdle = false
}

// retire sees to it that r is not lent again.
func (s *stock[T]) retire(r *resource[T]) {
	if r.retired {
		return
	}
	r.retired = true
	if s.current.Remove(&r.inCurrent); s.current.Empty() {
		s.stopTimer()
	}
}

// condemn keeps the slot of r, which is not lent, until the caller has disposed of it.
func (s *stock[T]) condemn(r *resource[T]) {
	if r.isIdle {
		s.unshelve(r)
	}
	s.retire(r)
	s.Destroying++
}

// retireIdle condemns and returns the n resources that have been idle longest.
func (s *stock[T]) retireIdle(n int) (condemned []*resource[T]) {
	for range n {
		r := s.idle.Head.Owner
		s.condemn(r)
		condemned = append(condemned, r)
	}
	return condemned
}

// retireAll begins a new generation, and returns the idle resources, condemned.
func (s *stock[T]) retireAll() []*resource[T] {
	s.generation++
	s.covered = 0
	for r := range s.current.All() {
		s.retire(r)
	}
	return s.retireIdle(s.Idle)
}

// dispose destroys r, which is condemned, and then frees its slot.
func (r *resource[T]) dispose() {
	defer r.pool.freeSlot()
	r.destroy()
}

// destroy leaves nothing for an old Lease to keep alive.
func (r *resource[T]) destroy() {
	var value T
	value, r.value = r.value, value
	r.pool.destroy(value)
}

func (p *Pool[T]) freeSlot() {
	p.m.Do(func(s *stock[T]) {
		s.Destroying--
		s.Destroyed++
		s.provide()
	})
}

// eachDespitePanics calls f for every item, even if some calls panic.
func eachDespitePanics[T any](items []T, f func(T)) {
	next := 0
	defer func() {
		if next < len(items) {
			eachDespitePanics(items[next+1:], f)
		}
	}()
	for ; next < len(items); next++ {
		f(items[next])
	}
}
