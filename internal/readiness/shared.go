package readiness

import (
	"time"

	"github.com/autosynch/monitors/internal/check"
	"github.com/autosynch/monitors/internal/clock"
	"github.com/autosynch/monitors/internal/snapshot"
)

// A shared is the open channel that all callers of one method get. Callers in a synctest
// bubble get a separate one, made in the bubble. Only a receive from such a channel counts
// as durably blocked, which synctest needs in order to advance its clock.
type shared struct {
	outside *channel
	bubbled *channel // of the last bubble that asked, which may have ended
}

type channel struct {
	c      chan struct{}
	timer  clock.Timer
	onTime func()
	bubble uint64
	serial uint64 // tells the older of two channels, which a bubble's clock may not
	trace  snapshot.Trace
}

func (s *shared) isOpen() bool { return s.outside != nil || s.bubbled != nil }

// in returns the channel of a bubble, or nil.
func (s *shared) in(bubble uint64) *channel {
	switch {
	case bubble == noBubble:
		return s.outside
	case s.bubbled != nil && s.bubbled.bubble == bubble:
		return s.bubbled
	}
	return nil
}

// own returns the channel of the caller's bubble, or nil.
func (s *shared) own() *channel {
	if !s.isOpen() {
		return nil
	}
	return s.in(currentBubble())
}

// open returns the channel of the caller's bubble, and makes it if there is none.
func (s *shared) open(serial uint64) *channel {
	bubble := currentBubble()
	if own := s.in(bubble); own != nil {
		return own
	}
	own := &channel{c: make(chan struct{}), bubble: bubble, serial: serial}
	own.trace.Begin(check.Recording())
	if bubble == noBubble {
		s.outside = own
	} else {
		s.bubbled = own
	}
	return own
}

// abandon forgets the channels and stops their timers. It returns those that the
// caller may close, which leaves out that of another bubble.
func (s *shared) abandon() [2]*channel {
	usable := [2]*channel{s.outside, s.bubbled}
	if s.bubbled != nil && s.bubbled.bubble != currentBubble() {
		usable[1] = nil
	}
	*s = shared{}
	for _, ch := range usable {
		if ch != nil {
			ch.timer.Stop()
		}
	}
	return usable
}

func (s *shared) close() {
	for _, ch := range s.abandon() {
		if ch != nil {
			close(ch.c)
		}
	}
}

// setTimer has onTime called at a time, or never if that is zero.
func (ch *channel) setTimer(at time.Time) {
	if at.IsZero() {
		ch.timer.Stop()
	} else {
		ch.timer.Set(clock.Until(at), ch.onTime)
	}
}
