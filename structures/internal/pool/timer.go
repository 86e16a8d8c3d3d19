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
type timer struct {
	clock.Timer
	at time.Duration
}

// setTimer has the pool updated no later than at. A timer that is early does no harm, and
// is left as it is, so that lending and returning seldom touch it.
func (s *state) setTimer(at time.Duration) {
	t := &s.timer
	switch {
	case at == never:
		if s.count[lent] == 0 { // Otherwise it will soon be needed again.
			t.Stop()
		}
	case !t.IsSet() || at < t.at || t.at <= s.now || t.InBubble():
		t.Stop()
		t.at = at
		t.Set(at-readClock(), s.pool.onTimer)
	}
}

func (p *Pool) onTimer() { p.m.Do((*state).update) }
