package pool

import (
	"math/rand/v2"
	"time"
)

// expire does what the timer would, since that may be late. It returns the time,
// which is zero in a pool without a timer.
func (s *state[T]) expire() (now time.Duration) {
	if s.pool.timed {
		now = s.expireTimed()
	}
	return now
}

func (s *state[T]) expireTimed() (now time.Duration) {
	now = readClock()
	if !s.timer.isDue(now) {
		return now
	}
	s.stopTimer()
	if s.spares.retryAt <= now {
		s.spares.retryAt = 0
	}
	idle := s.Idle
	for r, at := s.nextToExpire(); at <= now; r, at = s.nextToExpire() {
		s.expireOne(r)
	}
	if s.Idle < idle && s.pool.line.Len() > 0 {
		// The first in line was gathering these. Replaced one by one, they could take
		// turns to be missing for ever, so all are replaced together.
		for s.Idle > 0 {
			s.expireOne(s.idle.Head.Owner)
		}
	}
	return now
}

func (s *state[T]) expireOne(r *resource[T]) {
	s.Expired++
	r.expired = true
	s.byLifetime.Remove(r)
	if !r.isIdle {
		return
	}
	dispose := s.condemn(r)
	if dispose {
		r.disposeInBackground()
	}
}

// nextToExpire returns the resource that is first to reach a limit, and when, or never.
func (s *state[T]) nextToExpire() (r *resource[T], at time.Duration) {
	at = never
	if s.pool.config.MaxIdleTime > 0 && s.Idle > 0 {
		r = s.idle.Head.Owner
		at = r.idleEnd
	}
	if len(s.byLifetime) > 0 && s.byLifetime[0].lifeEnd < at {
		r = s.byLifetime[0]
		at = r.lifeEnd
	}
	return r, at
}

func (s *state[T]) beginLifetime(r *resource[T], now time.Duration) {
	c := &s.pool.config
	if c.MaxLifetime == 0 {
		return
	}
	lifetime := c.MaxLifetime
	if c.LifetimeJitter > 0 {
		lifetime -= rand.N(c.LifetimeJitter)
	}
	r.lifeEnd = later(now, lifetime)
	s.byLifetime.Update(r)
}

func (r *resource[T]) Before(o *resource[T]) bool { return r.lifeEnd < o.lifeEnd }
func (r *resource[T]) HeapPosition() *int32       { return &r.inLifetimes }
