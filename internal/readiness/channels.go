// Package readiness has the channels that a queue's Ready and Drained return.
//
// When another case of a select wins, nobody tells the queue. A channel for each call of
// Ready would therefore pile up. So all callers of a method share one channel, which stays
// open until the queue is ready, whether or not anybody still receives from it. It is then
// closed, and a later caller gets a new one. The queue must call Update after each change
// while a channel is open.
//
// Such a channel can outlive the testing/synctest bubble that made it, and it is a fatal
// error to close it, or touch its timer, from anywhere else. Say a test calls Ready in a
// bubble, the bubble ends, and the next test puts an item in the same queue. That put must
// drop the old channel without closing it. So each channel remembers its bubble.
//
// Monitor.Notify would not do for this job: it knows nothing of bubbles, and would make
// every exit evaluate a predicate.
package readiness

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"github.com/autosynch/monitors/internal/clock"
	"github.com/autosynch/monitors/internal/snapshot"
)

// A Status is what a queue has to give.
type Status struct {
	Ready   bool
	ReadyAt time.Time // when an item comes due with no further call, or zero
	Drained bool      // for good
}

func (s Status) isReady() bool { return s.Ready || !s.ReadyAt.IsZero() && clock.Until(s.ReadyAt) <= 0 }

// Channels is part of a queue's state, and is used inside its monitor. The zero
// Channels has none open.
type Channels struct {
	ready, drained shared
	asked          uint64 // calls of Ready and Drained, for channel.serial
}

var closed = func() chan struct{} {
	c := make(chan struct{})
	close(c)
	return c
}()

// Ready returns a channel that is closed once the queue is ready, or nil if the queue is
// drained and so never will be. onTime is needed if a Status can have a ReadyAt. A timer
// calls it then, outside the monitor, and it must enter the monitor and call Update.
func (c *Channels) Ready(s Status, onTime func()) <-chan struct{} {
	switch {
	case s.Drained:
		return nil
	case s.isReady():
		return closed
	}
	c.asked++
	own := c.ready.open(c.asked)
	own.onTime = onTime
	own.setTimer(s.ReadyAt)
	return own.c
}

// Drained returns a channel that is closed once the queue is drained.
func (c *Channels) Drained(s Status) <-chan struct{} {
	if s.Drained {
		return closed
	}
	c.asked++
	return c.drained.open(c.asked).c
}

// Open reports whether Update could have anything to do. It is small enough to be inlined.
func (c *Channels) Open() bool { return c.ready.isOpen() || c.drained.isOpen() }

// Update must be called after every change to the queue's Status, while c is Open.
func (c *Channels) Update(s Status) {
	switch {
	case s.Drained:
		c.ready.abandon()
		c.drained.close()
	case !c.ready.isOpen():
	case s.isReady():
		c.ready.close()
	default:
		if own := c.ready.own(); own != nil {
			own.setTimer(s.ReadyAt)
		}
	}
}

// Describe adds each open channel to a snapshot as one observer, the older first. The
// queue's state calls it as a snapshot.Extender.
func (c *Channels) Describe(s *snapshot.Snapshot) {
	words := make(map[*channel]string)
	if own := c.ready.own(); own != nil {
		words[own] = "Ready's channel is open; nothing to take"
	}
	if own := c.drained.own(); own != nil {
		words[own] = "Drained's channel is open"
	}
	byAge := func(a, b *channel) int { return cmp.Compare(a.serial, b.serial) }
	for _, ch := range slices.SortedFunc(maps.Keys(words), byAge) {
		info := ch.trace.Info(time.Now())
		info.Predicate, info.Observer = words[ch], true
		s.Waiters = append(s.Waiters, info)
		s.Stats.Waiting++
	}
}
