package engine

import (
	"sync/atomic"
	"time"

	"github.com/autosynch/monitors/internal/check"
)

var recordCallSites atomic.Bool

// RecordCallSites sets whether new waits record their call site.
func RecordCallSites(on bool) { recordCallSites.Store(on) }

// A trace says when and where a wait began, if that was asked for.
type trace struct {
	since     time.Time
	sinceSeen bool // since is when a snapshot first saw it, not when it began
	site      check.Site
}

func (t *trace) begin(withSite bool) {
	t.since = time.Now()
	if withSite {
		t.site = check.Here()
	}
}

// info returns the part of a waiter's description that t has.
func (t *trace) info(now time.Time) WaiterInfo {
	if t.since.IsZero() {
		t.since, t.sinceSeen = now, true
	}
	return WaiterInfo{Waited: now.Sub(t.since), WaitedLonger: t.sinceSeen, CallSite: t.site.String()}
}
