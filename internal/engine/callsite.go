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

// trace records when w began to wait and, if asked, where.
func (w *waiter) trace(withSite bool) {
	x := w.extras()
	x.since = time.Now()
	if withSite {
		x.site = captureCallSite()
	}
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
