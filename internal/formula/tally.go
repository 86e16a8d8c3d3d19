package formula

import (
	"time"

	"github.com/autosynch/monitors/internal/clock"
)

// A Tally gathers what evaluating formulas finds out beside their values. It
// belongs to a monitor.
type Tally struct {
	Evaluations uint64 // calls of expressions

	HasAlarm  bool
	ReadClock bool
	// Instant is the time in the state that the last timed expression counted from.
	Instant time.Time
	// Alarm is the earliest moment at which a comparison that was evaluated comes
	// true by itself. Until then, or until the state changes, every formula that
	// was found false stays false. It is by the monotonic clock.
	Alarm time.Time
}

// Expect records that the comparison of the time since from with key is false
// only because it is too early.
func (t *Tally) Expect(from time.Time, key uint64) { t.expect(from.Add(durationOf(key))) }

// HasCome reports whether it is at or later, and otherwise records that it will be.
// The zero time never comes.
func (t *Tally) HasCome(at time.Time) bool {
	if at.IsZero() {
		return false
	}
	t.ReadClock = true
	if clock.Until(at) <= 0 {
		return true
	}
	t.expect(at)
	return false
}

func (t *Tally) expect(at time.Time) {
	// Two times compare by the wall clock unless both have a monotonic reading, and
	// the wall clock may have been set since either was taken.
	if clock.IsWall(at) {
		now := clock.Now()
		at = now.Add(at.Sub(now))
	}
	if !t.HasAlarm || at.Before(t.Alarm) {
		t.Alarm, t.HasAlarm = at, true
	}
}
