package check

import (
	"bytes"
	"fmt"
	"runtime"
	"strings"
)

// A Site is the top of a call stack, deep enough to reach past the library.
type Site []uintptr

// Here returns the caller's site.
func Here() Site {
	pcs := make([]uintptr, 16)
	return pcs[:runtime.Callers(2, pcs)]
}

// String returns the file and line of the first call from outside the library.
func (c Site) String() string {
	if len(c) == 0 {
		return ""
	}
	frames := runtime.CallersFrames(c)
	for more := true; more; {
		var f runtime.Frame
		f, more = frames.Next()
		if !inLibrary(f) {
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

// A Goroutine identifies a goroutine, as in "goroutine 7".
type Goroutine string

// Self returns the caller's identity, which the runtime tells only in a stack trace.
func Self() Goroutine {
	buf := make([]byte, 64)
	id, _, _ := bytes.Cut(buf[:runtime.Stack(buf, false)], []byte(" ["))
	return Goroutine(id)
}
