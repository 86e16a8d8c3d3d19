package structures

import (
	"time"

	"github.com/autosynch/monitors/internal/clock"
)

// poolLimits retires a pool's resources on time. Nobody waits for that, so a
// time predicate would need a goroutine to stand by, where a timer does not.
//
// The timer may be early, and is only ever brought forward, so lending and
// returning seldom touch it.
type poolLimits struct {
	maxIdleTime, maxLifetime time.Duration

	timer   *clock.Timer // nil only if no resource can expire
	timerAt time.Time
}

func (l *poolLimits) hasLimits() bool { return l.maxIdleTime|l.maxLifetime != 0 }

func (l *poolLimits) stopTimer() {
	if l.timer != nil {
		l.timer.Stop()
		l.timer = nil
	}
}

// checkTime retires what has expired, since the timer may be late. It returns the
// time, which is zero in a pool without limits.
func (s *stock[T]) checkTime() (now time.Time) {
	if s.hasLimits() {
		now = s.expire()
	}
	return now
}

func (s *stock[T]) expire() (now time.Time) {
	now = clock.Now()
	if s.timer == nil || now.Before(s.timerAt) {
		return now
	}
	s.stopTimer()
	for r, at := s.nextToExpire(); r != nil && !now.Before(at); r, at = s.nextToExpire() {
		s.Expired++
		if s.retire(r); r.isIdle {
			s.disposeInBackground(r)
		}
	}
	s.setTimer()
	s.provide()
	return now
}

// nextToExpire returns the resource that is first to reach a limit, or nil, and when.
func (s *stock[T]) nextToExpire() (r *resource[T], at time.Time) {
	if s.maxIdleTime > 0 && s.Idle > 0 {
		r = s.idle.Head.Owner
		at = r.idleSince.Add(s.maxIdleTime)
	}
	if s.maxLifetime > 0 && !s.current.Empty() {
		oldest := s.current.Head.Owner
		if end := oldest.born.Add(s.maxLifetime); r == nil || end.Before(at) {
			return oldest, end
		}
	}
	return r, at
}

func (s *stock[T]) setTimer() {
	r, at := s.nextToExpire()
	if r == nil || s.timer != nil && !at.Before(s.timerAt) {
		return
	}
	s.stopTimer()
	s.timer, s.timerAt = clock.AfterFunc(clock.Until(at), s.pool.onTimer), at
}

// onTimer does no harm if its timer was stopped too late.
func (p *Pool[T]) onTimer() { p.m.Do(func(s *stock[T]) { s.expire() }) }
