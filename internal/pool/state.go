package pool

import (
	"time"

	"github.com/autosynch/monitors/internal/check"
	"github.com/autosynch/monitors/internal/container"
)

// state is what a pool's monitor protects. Every change to it ends with update.
type state[T any] struct {
	Counts // but for Waiting, which the line knows
	pool   *Pool[T]
	closed bool

	idle       container.List[resource[T]] // longest idle first
	generation uint64                      // what was begun in an earlier one is not wanted
	largest    int                         // no claim in line wants more

	dials    container.List[dial] // under way, and of this generation
	wasFull  bool                 // room has run out since the line was last given its dials
	logging  int                  // goroutines that have yet to log the panic of a dial
	lastLost lostFailure

	spares     spares
	checks     checks[T]
	byLifetime container.Heap[*resource[T]] // the idle and lent that have yet to reach MaxLifetime
	timer      timer
}

type resource[T any] struct {
	loan    check.Loan
	pool    *Pool[T]
	returns uint64       // tells the present lease from earlier ones
	next    *resource[T] // in a Batch
	value   T

	generation                 uint64
	isIdle, expired, discarded bool
	inIdle, inChecks           container.Node[resource[T]]
	inLifetimes                int32

	idleEnd, lifeEnd, nextCheck time.Duration // each is set only if the pool has that limit
}

// update starts the background work that the state calls for.
func (s *state[T]) update() {
	if s.pool.background {
		s.updateBackground()
	}
}

// room returns how many more resources may be made, or less than zero.
func (s *state[T]) room() int { return s.Size - s.Idle - s.Lent - s.Creating - s.Destroying }

// surplus returns by how many the resources that are to stay exceed the size. One
// that a caller is making is as good as lent; one from the background can be refused.
func (s *state[T]) surplus() int {
	if s.pool.background {
		return s.Idle + s.Lent - s.Size
	}
	return s.Idle + s.Lent + s.Creating - s.Size
}

// available returns how many idle resources can be lent now.
func (s *state[T]) available() int {
	if s.checks.current != nil {
		return s.Idle - 1
	}
	return s.Idle
}

// canGrant reports whether a caller that wants n resources need wait for nobody else.
func (s *state[T]) canGrant(n int) bool {
	return n <= s.available() || !s.pool.background && n-s.Idle <= s.room()
}

// grant lends up to n idle resources, and takes a slot for each that is missing.
// canGrant must hold.
func (s *state[T]) grant(n int) outcome[T] {
	reused := min(n, s.available())
	var batch Batch[T]
	for range reused {
		r := s.nextToLend()
		s.removeIdle(r)
		batch.push(r)
	}
	s.Lent += reused
	s.Creating += n - reused
	if reused == n {
		s.Loans += uint64(n)
	}
	return outcome[T]{batch: batch, slots: n - reused, generation: s.generation}
}

func (s *state[T]) nextToLend() *resource[T] {
	first, second := s.idle.Tail, s.idle.Tail.Prev
	if s.pool.config.ReuseOldest {
		first, second = s.idle.Head, s.idle.Head.Next
	}
	if first.Owner == s.checks.current {
		return second.Owner
	}
	return first.Owner
}

// addIdle makes r idle and reports true, unless it is retired or one too many.
func (s *state[T]) addIdle(r *resource[T], now time.Duration) bool {
	if r.expired || r.generation != s.generation || s.surplus() >= 0 {
		return false
	}
	s.idle.PushBack(&r.inIdle, r)
	s.Idle++
	r.isIdle = true
	if s.pool.timed {
		r.idleEnd = later(now, s.pool.config.MaxIdleTime)
		s.queueCheck(r, now)
	}
	return true
}

func (s *state[T]) removeIdle(r *resource[T]) {
	s.idle.Remove(&r.inIdle)
	s.Idle--
	r.isIdle = false
	if s.pool.config.Check != nil {
		s.checks.remove(r)
	}
}

// condemn keeps the slot of r, which is not lent, until r has been destroyed. It
// reports whether that falls to the caller, and not to a Check that still has r.
func (s *state[T]) condemn(r *resource[T]) (dispose bool) {
	dispose = r != s.checks.current
	if r.isIdle {
		s.removeIdle(r)
	}
	s.byLifetime.Remove(r)
	s.Destroying++
	return dispose
}

// condemnIdle condemns the n resources that have been idle longest, and returns
// those that the caller must dispose of.
func (s *state[T]) condemnIdle(n int) (condemned []*resource[T]) {
	for range n {
		r := s.idle.Head.Owner
		dispose := s.condemn(r)
		if dispose {
			condemned = append(condemned, r)
		}
	}
	return condemned
}
