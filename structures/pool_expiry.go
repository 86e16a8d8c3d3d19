package structures

import (
	"math"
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

	// Times count from epoch, which makes the clock cheaper to read. A pool
	// without resources has no timer and takes a new epoch, so it can move to
	// the clock of another testing/synctest bubble.
	epoch   time.Time
	timer   *clock.Timer // nil only if no resource can expire
	timerAt time.Duration

	// The timer's bubble may have ended. It would then never fire, and to stop it
	// from outside a bubble is a fatal error.
	timerInBubble bool
}

// inBubble reports whether the caller runs under testing/synctest, whose clock has
// no monotonic reading.
func inBubble() bool { return clock.IsWall(time.Now()) }

func (l *poolLimits) hasLimits() bool { return l.maxIdleTime|l.maxLifetime != 0 }

func (l *poolLimits) stopTimer() {
	if l.timer != nil && (!l.timerInBubble || inBubble()) {
		l.timer.Stop()
	}
	l.timer = nil
}

// checkTime retires what has expired, since the timer may be late. It returns the
// time, which is zero in a pool without limits.
func (s *stock[T]) checkTime() (now time.Duration) {
	if s.hasLimits() {
		now = s.expire()
	}
	return now
}

func (s *stock[T]) expire() (now time.Duration) {
	if s.current.Empty() {
		s.epoch = clock.Now()
		return 0
	}
	now = clock.Since(s.epoch)
	if s.timer == nil || now < s.timerAt {
		return now
	}
	s.stopTimer()
	for r, at := s.nextToExpire(); r != nil && at <= now; r, at = s.nextToExpire() {
		s.Expired++
		if s.retire(r); r.isIdle {
			s.disposeInBackground(r)
		}
	}
	s.setTimer(now)
	s.provide()
	return now
}

// nextToExpire returns the resource that is first to reach a limit, or nil, and when.
func (s *stock[T]) nextToExpire() (r *resource[T], at time.Duration) {
	if s.maxIdleTime > 0 && s.Idle > 0 {
		r = s.idle.Head.Owner
		at = expiry(r.idleSince, s.maxIdleTime)
	}
	if s.maxLifetime > 0 && !s.current.Empty() {
		oldest := s.current.Head.Owner
		if end := expiry(oldest.born, s.maxLifetime); r == nil || end < at {
			return oldest, end
		}
	}
	return r, at
}

// expiry adds without overflow.
func expiry(from, limit time.Duration) time.Duration { return min(from, math.MaxInt64-limit) + limit }

func (s *stock[T]) setTimer(now time.Duration) {
	r, at := s.nextToExpire()
	if r == nil {
		return
	}
	if s.timer != nil && s.timerAt <= at {
		if !s.timerInBubble {
			return
		}
		at = s.timerAt // The same timer again, in the present bubble.
	}
	s.stopTimer()
	s.timer, s.timerAt, s.timerInBubble = clock.AfterFunc(at-now, s.pool.onTimer), at, inBubble()
}

// onTimer does no harm if its timer was stopped too late.
func (p *Pool[T]) onTimer() { p.m.Do(func(s *stock[T]) { s.expire() }) }
