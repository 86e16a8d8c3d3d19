package pbuffer

import (
	"time"

	"github.com/autosynch/monitors/internal/clock"
)

// A timeline tells since when there have been items in the buffer, which is when a
// linger begins.
//
// To read the clock in every put would cost more than the put. So the timeline has one
// time for all the items, firstItem. That may be earlier than the oldest item came, which
// only shortens a linger, but it is never later.
//
// It also runs only while it has a watcher: a blocked call that may linger. A linger never
// counts from before its call, so items that are older than every watcher may as well have
// come at the start. Without watchers nothing reads the clock, and no time is kept that
// could be from an earlier testing/synctest bubble.
type timeline struct {
	watchers  int
	start     time.Time // zero until a watcher and an item have both been there
	firstItem moment    // meaningless while there is no item
}

// A moment is the time since the start of a timeline.
type moment = time.Duration

// now reads the clock, and starts the timeline if it has not started.
func (l *timeline) now() moment {
	if l.start.IsZero() {
		l.start = clock.Now()
		return 0
	}
	return clock.Since(l.start)
}

// watch adds a watcher, and returns the moment of its call. If there is no item, the
// linger will count from a later put, so it returns zero and saves reading the clock.
func (l *timeline) watch(hasItems bool) moment {
	l.watchers++
	if !hasItems {
		return 0
	}
	return l.now()
}

func (l *timeline) unwatch() {
	l.watchers--
	if l.watchers == 0 {
		*l = timeline{}
	}
}

// stamp records that all the items in the buffer have come at this moment.
func (l *timeline) stamp() {
	if l.watchers > 0 {
		l.firstItem = l.now()
	}
}
