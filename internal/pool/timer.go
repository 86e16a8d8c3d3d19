package pool

import (
	"math"
	"time"

	"github.com/autosynch/monitors/internal/clock"
)

const never time.Duration = math.MaxInt64

var epoch = time.Now()

// readClock returns the time as a number, which is cheaper to read than a time.Time.
// The offset keeps it positive under testing/synctest, whose clock is before epoch.
func readClock() time.Duration { return clock.Since(epoch) + never/2 }

// later adds without overflow.
func later(from, by time.Duration) time.Duration { return min(from, never-by) + by }

// A timer is a pool's one timer, for expiry, checks and the next try at a spare. Nobody
// waits for those, so a time predicate would need a goroutine to stand by.
//
// It may be early, and is only ever brought forward, so lending and returning seldom
// touch it.
type timer struct {
	set clock.Timer
	at  time.Duration
}

func (t *timer) isDue(now time.Duration) bool { return t.set.IsSet() && t.at <= now }

func (s *state[T]) stopTimer() {
	s.timer.set.Stop()
	s.timer = timer{}
}

func (s *state[T]) setTimer() {
	_, at := s.nextToExpire()
	if r := s.nextToCheck(); r != nil {
		at = min(at, r.nextCheck)
	}
	if s.spares.retryAt != 0 {
		at = min(at, s.spares.retryAt)
	}
	if at == never {
		if s.Lent == 0 { // Otherwise it will soon be needed again.
			s.stopTimer()
		}
		return
	}
	if s.timer.set.IsSet() && s.timer.at <= at {
		if !s.timer.set.InBubble() {
			return
		}
		at = s.timer.at // The same timer again, in the present bubble.
	}
	s.stopTimer()
	s.timer.at = at
	s.timer.set.Set(at-readClock(), s.pool.onTimer)
}

// onTimer does no harm if its timer was stopped too late.
func (p *Pool[T]) onTimer() {
	p.m.Do(func(s *state[T]) {
		now := s.expire()
		s.startCheck(now)
		s.update()
	})
}
