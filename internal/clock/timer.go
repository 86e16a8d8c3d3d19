package clock

import (
	"math"
	"time"
)

// A Timer calls a function after a delay, and follows the rules of testing/synctest
// for values that are used in one bubble after another, and then outside. The zero
// Timer is stopped. Its owner's lock protects it.
type Timer struct {
	system   *systemTimer // nil if it is stopped, or set for a time that never comes
	isSet    bool
	inBubble bool
}

// IsSet reports whether Set has been called since the last Stop. The timer may have fired.
func (t *Timer) IsSet() bool { return t.isSet }

// InBubble reports whether t was set in a synctest bubble. If that bubble has ended, t
// will never fire. An owner that can outlive a bubble must then stop t and set it again.
func (t *Timer) InBubble() bool { return t.inBubble }

// Set has f called on its own goroutine after d, in place of any call that is pending.
// Until t is stopped, f must be the same function each time.
func (t *Timer) Set(d time.Duration, f func()) {
	now := time.Now()
	inBubble := IsWall(now)
	// A bubble's clock stops in the year 2262, and a timer for any later time fires
	// then. Its owner would find that it is too early and set it again, for ever.
	never := inBubble && int64(d) > math.MaxInt64-now.UnixNano()
	if never || inBubble != t.inBubble {
		t.Stop()
	}
	t.isSet, t.inBubble = true, inBubble
	switch {
	case never:
	case t.system == nil:
		t.system = afterFunc(d, f)
	default:
		t.system.Reset(d)
	}
}

// Stop cancels the pending call, unless it has begun, and lets go of its function.
func (t *Timer) Stop() {
	// Stopping a bubble's timer from outside is a fatal error, so that one is only forgotten.
	if t.system != nil && (!t.inBubble || InBubble()) {
		t.system.Stop()
	}
	*t = Timer{}
}
