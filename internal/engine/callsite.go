package engine

import (
	"fmt"
	"runtime"
	"strings"
	"sync/atomic"
	"time"
)

var recordCallSites atomic.Bool

// RecordCallSites sets whether new waits record their call site.
func RecordCallSites(on bool) { recordCallSites.Store(on) }

// A trace says when and where a wait began, if that was asked for.
type trace struct {
	since     time.Time
	sinceSeen bool // since is when a snapshot first saw it, not when it began
	site      callSite
}

func (t *trace) begin(withSite bool) {
	t.since = time.Now()
	if withSite {
		t.site = captureCallSite()
	}
}

// info returns the part of a waiter's description that t has.
func (t *trace) info(now time.Time) WaiterInfo {
	if t.since.IsZero() {
		t.since, t.sinceSeen = now, true
	}
	return WaiterInfo{Waited: now.Sub(t.since), WaitedLonger: t.sinceSeen, CallSite: t.site.String()}
}

// A callSite is the top of a call stack, deep enough to reach past the library.
type callSite []uintptr

func captureCallSite() callSite {
	pcs := make([]uintptr, 16)
	return pcs[:runtime.Callers(2, pcs)]
}

// String returns the file and line of the first call from outside the library.
func (c callSite) String() string {
	if len(c) == 0 {
		return ""
	}
	frames := runtime.CallersFrames(c)
	for more := true; more; {
		var f runtime.Frame
		if f, more = frames.Next(); !inLibrary(f) {
			return fmt.Sprintf("%s:%d", f.File, f.Line)
		}
	}
	return "a go statement" // The library was all that the goroutine ran.
}

func inLibrary(f runtime.Frame) bool {
	const module = "github.com/autosynch/monitors/"
	return strings.HasPrefix(f.Function, "runtime.") ||
		strings.HasPrefix(f.Function, module) && !strings.HasSuffix(f.File, "_test.go")
}
