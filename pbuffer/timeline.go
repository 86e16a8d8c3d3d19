package pbuffer

import (
	"time"

	"github.com/autosynch/monitors/internal/clock"
)

// A timeline tells since when there have been items. It runs only while a call
// that may linger is blocked: a linger never counts from before its call, so any
// earlier item may as well have come at the start. At other times nothing reads
// the clock, and nothing is kept that could be from another testing/synctest bubble.
//
// A time for each put would cost more than the put. One for all the items is
// enough, provided that it is never later than the arrival of the oldest.
type timeline struct {
	watchers  int
	start     time.Time // zero until a watcher and an item have both been there
	firstItem moment
}

// A moment is the time since the start of a timeline.
type moment = time.Duration

func (l *timeline) now() moment {
	if l.start.IsZero() {
		l.start = clock.Now()
		return 0
	}
	return clock.Since(l.start)
}

// watch adds a watcher, and returns the moment of its call. If there is no item,
// any moment before the next put will do.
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

// stamp records that every item has only just come.
func (l *timeline) stamp() {
	if l.watchers > 0 {
		l.firstItem = l.now()
	}
}
