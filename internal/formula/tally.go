package formula

import "time"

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
	// was found false stays false.
	Alarm time.Time
}

// Expect records that the comparison of the time since from with key is false
// only because it is too early.
func (t *Tally) Expect(from time.Time, key uint64) {
	at := from.Add(durationOf(key))
	if !t.HasAlarm || at.Before(t.Alarm) {
		t.Alarm, t.HasAlarm = at, true
	}
}
