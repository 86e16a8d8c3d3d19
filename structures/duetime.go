package structures

import (
	"math"
	"time"

	"github.com/autosynch/monitors/internal/clock"
)

// A dueTime is a time as its distance from an origin, which is cheap to compare. The
// wall clock can be set, so its times and those with a monotonic reading have no lasting
// order, and queues keep them apart.
type dueTime struct {
	offset time.Duration
	isWall bool
}

var (
	monotonicOrigin = time.Now()
	wallOrigin      = monotonicOrigin.Round(0)
)

func dueTimeOf(at time.Time) dueTime { return dueTime{at.Sub(monotonicOrigin), clock.IsWall(at)} }

// dueNow stands for every time that is known to have passed.
var dueNow = dueTime{offset: math.MinInt64}

func dueAt(at time.Time) dueTime {
	if clock.Until(at) <= 0 {
		return dueNow
	}
	return dueTimeOf(at)
}

func (t dueTime) time() time.Time {
	if t.isWall {
		return wallOrigin.Add(t.offset)
	}
	return monotonicOrigin.Add(t.offset)
}

func (t dueTime) hasCome() bool { return t == dueNow || clock.Until(t.time()) <= 0 }

func (t dueTime) before(u dueTime) bool {
	if t.isWall == u.isWall || t == dueNow || u == dueNow {
		return t.offset < u.offset
	}
	now := clock.Now()
	return t.time().Sub(now) < u.time().Sub(now)
}
