package formula

import (
	"time"

	"github.com/autosynch/monitors/internal/clock"
)

// A Tally collects the by-products of evaluating formulas: how many expressions were
// called, and when a comparison with the clock will come true. Each monitor has one, and
// sets its timer by Alarm.
type Tally struct {
	HasAlarm  bool
	ReadClock bool
	// Instant is the time in the state that the last timed expression counted from.
	Instant time.Time
	// Alarm is the earliest moment at which a comparison that was evaluated comes
	// true by itself. Until then, or until the state changes, every formula that
	// was found false stays false. It is by the monotonic clock.
	Alarm time.Time

	Evaluations uint64 // calls of expressions
}

// Deadline returns the moment, by the monotonic clock, at which the time since from
// reaches key.
func Deadline(from time.Time, key uint64) time.Time { return monotonic(from.Add(durationOf(key))) }

// monotonic gives at a monotonic reading. Two times compare by the wall clock unless
// both have one, and the wall clock may have been set since either was taken.
func monotonic(at time.Time) time.Time {
	if !clock.IsWall(at) {
		return at
	}
	now := clock.Now()
	return now.Add(at.Sub(now))
}

// HasCome reports whether the time at has been reached. If not, it records an alarm for
// then. The zero time never comes.
func (t *Tally) HasCome(at time.Time) bool {
	if at.IsZero() {
		return false
	}
	t.ReadClock = true
	if clock.Until(at) <= 0 {
		return true
	}
	t.Expect(monotonic(at))
	return false
}

// Expect records that a condition is false now, and comes true by itself at the given
// time, which must be by the monotonic clock.
func (t *Tally) Expect(at time.Time) {
	if !t.HasAlarm || at.Before(t.Alarm) {
		t.Alarm, t.HasAlarm = at, true
	}
}
