package pbuffer

import (
	"time"

	"github.com/autosynch/monitors/internal/clock"
	"github.com/autosynch/monitors/internal/container/ring"
)

// A timeline tells when the oldest item came. It runs only while a call that may
// linger is blocked: a linger never counts from before its call, so any earlier
// item may as well have come at the start. At other times nothing reads the
// clock, and nothing is kept that could be from another testing/synctest bubble.
type timeline struct {
	watchers   int
	start      time.Time // zero until a watcher and an item have both been there
	oldestCame moment
	later      ring.Ring[arrival] // the puts whose items are all behind the oldest
}

// A moment is the time since the start of a timeline.
type moment = time.Duration

type arrival struct {
	first uint64 // the number of an item
	came  moment
}

func (l *timeline) now() moment {
	if l.start.IsZero() {
		l.start = clock.Now()
		return 0
	}
	return clock.Since(l.start)
}

func (l *timeline) timeOf(m moment) time.Time { return l.start.Add(m) }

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
	if l.watchers--; l.watchers == 0 {
		l.start, l.oldestCame = time.Time{}, 0
		l.later.Discard(l.later.Len())
	}
}

// stamp records that the items from first on are coming now.
func (l *timeline) stamp(first, oldest uint64) {
	if now := l.now(); first == oldest {
		l.oldestCame = now
	} else {
		l.later.Push(arrival{first, now})
	}
}

// advance records that the items before oldest have gone.
func (l *timeline) advance(oldest uint64) {
	for l.later.Len() > 0 && l.later.Front().first <= oldest {
		l.oldestCame = l.later.Front().came
		l.later.Discard(1)
	}
}
