package snapshot

import (
	"time"

	"github.com/autosynch/monitors/internal/check"
)

// WantsCallSites reports whether a new wait is to record its call site.
func WantsCallSites() bool { return check.Recording() }

// A Trace says when and where a wait began, if that was asked for.
type Trace struct {
	Site      check.Site
	since     time.Time
	sinceSeen bool // since is when a snapshot first saw it, not when it began
}

// Begin records that the caller's wait begins now.
func (t *Trace) Begin(withSite bool) {
	t.since = time.Now()
	if withSite {
		t.Site = check.Here()
	}
}

// IsZero reports whether t holds nothing.
func (t *Trace) IsZero() bool { return t.since.IsZero() }

// Info returns the part of a waiter's description that t has.
func (t *Trace) Info(now time.Time) WaiterInfo {
	if t.IsZero() {
		t.since, t.sinceSeen = now, true
	}
	waited, known := check.Age(t.since, now)
	return WaiterInfo{Waited: waited, WaitedLonger: t.sinceSeen || !known, CallSite: t.Site.String()}
}
