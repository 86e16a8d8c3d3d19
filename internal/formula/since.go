package formula

import (
	"time"

	"github.com/autosynch/monitors/internal/clock"
)

// A Since is a threshold on the time that has passed since an instant in the
// state. The zero time reads as a NaN does: it passes no bound.
type Since[S any] struct {
	expr    Expr
	instant func(*S) time.Time
	atoms   [variantsPerOperator]Atom
}

const durationSign = 1 << 63

func ordinalOf(d time.Duration) uint64        { return uint64(d) ^ durationSign }
func durationOf(ordinal uint64) time.Duration { return time.Duration(ordinal ^ durationSign) }

// Init makes e the time since the instant that f returns.
func (e *Since[S]) Init(f func(*S) time.Time) {
	if f == nil {
		panic("autosynch: Since of a nil function")
	}
	e.init(f, labelOf(f))
}

// InitNamed makes e an expression like from, under a name.
func (e *Since[S]) InitNamed(from *Since[S], name string) {
	from.mustBeMade()
	e.init(from.instant, label{name: name})
	e.expr.setEntry(from.expr.Entry)
}

func (e *Since[S]) init(f func(*S) time.Time, l label) {
	e.instant, e.expr.label, e.expr.Timed = f, l, true
	e.expr.init(lastExprID.Add(1), ThresholdTag, e.atoms[:], Greater|Equal)
	e.expr.Read = func(s State, t *Tally) (uint64, bool) {
		t.Instant = f(s.(*S))
		if t.Instant.IsZero() {
			return 0, true
		}
		t.ReadClock = true
		return ordinalOf(clock.Since(t.Instant)), false
	}
}

// AtLeast returns e >= d.
func (e *Since[S]) AtLeast(d time.Duration) Formula {
	e.mustBeMade()
	return Formula{first: &e.atoms[0], firstKey: ordinalOf(d)}
}

func (e *Since[S]) mustBeMade() {
	if e.instant == nil {
		panic("autosynch: zero time expression; make one with Since")
	}
}
