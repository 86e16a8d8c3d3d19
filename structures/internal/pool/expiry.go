package pool

import (
	"math/rand/v2"
	"time"
)

// catchUp reads the clock, and retires what has gone stale. The timer does that too, but
// it may be late. wanted is how many resources a new caller has come for, if any.
func (s *state) catchUp(wanted int) {
	if s.timed {
		s.retireStale(wanted)
	}
}

func (s *state) retireStale(wanted int) {
	s.now = readClock()
	if s.now < s.timer.at && (s.toCheck.Empty() || s.now < s.toCheck.Head.Owner.checkAt) {
		return // The timer is never set for later than the first expiry.
	}
	first, idleBefore, expiredBefore := s.queue.first(), s.count[idle], s.totals.Expired
	for sl, at := s.nextToExpire(); at <= s.now; sl, at = s.nextToExpire() {
		s.expire(sl)
	}
	// A resource whose check is overdue can wait for it, as long as the others are enough.
	if first != nil || !s.hasFresh(wanted) {
		for sl, at := s.nextOverdue(); at <= s.now; sl, at = s.nextOverdue() {
			s.retireInBackground(sl)
		}
	}
	if first != nil && s.count[idle] < min(idleBefore, first.want) {
		if s.totals.Expired > expiredBefore {
			s.totals.Expired += uint64(s.shelved())
		}
		s.startOver(first)
	}
}

func (s *state) expire(sl *slot) {
	s.totals.Expired++
	if sl.phase == lent {
		sl.expired = true
		s.byLifetime.Remove(sl)
	} else {
		s.retireInBackground(sl)
	}
}

// startOver is for the first waiter, which wants several resources and has just lost one
// of those that it had gathered.
//
// Replaced one by one, they could take turns to be missing for ever. Say it wants two, the
// idle limit is 1 s and Destroy takes 2 s. If A expires 1.5 s before B, then A's successor
// has expired too by the time that B's slot is free, and so on.
//
// So the waiter gives up all that it has gathered, and regroups: nobody dials until there
// is room for all that it lacks, and what earlier dials bring meanwhile is retired. The
// dials of its next try then begin together. That try can still lose a resource that came
// back from a loan, but there are only so many of those, since nothing is lent meanwhile.
func (s *state) startOver(first *waiter) {
	for !s.idle.Empty() {
		s.retireInBackground(s.idle.Head.Owner)
	}
	if !first.regrouping {
		first.regrouping = true
		first.try++
		s.queue.setUndialled(first, first.want)
	}
}

// nextToExpire returns the resource that is first to reach a limit, and when, or never.
func (s *state) nextToExpire() (sl *slot, at time.Duration) {
	at = never
	if s.config.MaxIdleTime > 0 && !s.idle.Empty() {
		sl = s.idle.Head.Owner
		at = sl.idleEnd
	}
	if len(s.byLifetime) > 0 && s.byLifetime[0].lifeEnd < at {
		sl = s.byLifetime[0]
		at = sl.lifeEnd
	}
	return sl, at
}

func (s *state) beginLifetime(sl *slot) {
	c := &s.config
	if c.MaxLifetime == 0 {
		return
	}
	lifetime := c.MaxLifetime
	if c.LifetimeJitter > 0 {
		lifetime -= rand.N(c.LifetimeJitter)
	}
	sl.lifeEnd = later(s.now, lifetime)
	s.byLifetime.Update(sl)
}

func (sl *slot) Before(other *slot) bool { return sl.lifeEnd < other.lifeEnd }
func (sl *slot) HeapPosition() *int32    { return &sl.inLifetimes }
