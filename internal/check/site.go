package check

import (
	"bytes"
	"fmt"
	"iter"
	"path"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
)

var recordCallSites atomic.Bool

// RecordCallSites sets what Recording reports without the build tag.
func RecordCallSites(on bool) { recordCallSites.Store(on) }

// Recording reports whether a wait or a loan that begins now is to record its Site.
func Recording() bool { return All || recordCallSites.Load() }

// A Site is the top of a call stack.
type Site []uintptr

// siteDepth reaches past the library and a few layers of the user's own wrappers.
const siteDepth = 20

// Here returns the caller's site.
func Here() Site {
	pcs := make([]uintptr, siteDepth)
	return pcs[:runtime.Callers(2, pcs)]
}

// noUserFrame describes a goroutine that ran nothing but the library.
const noUserFrame = "a go statement"

// String returns the file and line of the user's call into the library. It is empty
// for the zero Site.
func (s Site) String() string {
	if len(s) == 0 {
		return ""
	}
	for f := range s.userFrames() {
		return fmt.Sprintf("%s:%d", f.File, f.Line)
	}
	return noUserFrame
}

// withCallers describes the user's calls that led into the library, outermost first.
func (s Site) withCallers() string {
	var calls []string
	for f := range s.userFrames() {
		calls = append(calls, fmt.Sprintf("%s at %s:%d", path.Base(f.Function), f.File, f.Line))
	}
	if calls == nil {
		return noUserFrame
	}
	slices.Reverse(calls)
	return strings.Join(calls, " > ")
}

// userFrames yields the frames of the user's code, innermost first.
//
// It goes by a frame's file, since the name of its function misleads: a closure of ours
// that is inlined is named after the user's function.
func (s Site) userFrames() iter.Seq[runtime.Frame] {
	return func(yield func(runtime.Frame) bool) {
		frames := runtime.CallersFrames(s)
		for more := len(s) > 0; more; {
			var f runtime.Frame
			f, more = frames.Next()
			if isUserFile(f.File) && !yield(f) {
				return
			}
		}
	}
}

func isUserFile(file string) bool {
	return strings.HasSuffix(file, "_test.go") ||
		!slices.ContainsFunc(skippedDirs(), func(dir string) bool { return strings.HasPrefix(file, dir) })
}

// skippedDirs returns the directories of the library, and those of the standard packages
// that only pass a call on, as slices.Collect does for an iterator. The module's root
// will not do: the examples lie under it, and a user's own module may.
var skippedDirs = sync.OnceValue(func() (dirs []string) {
	module := strings.TrimSuffix(fileOf(Here), "internal/check/site.go")
	for _, dir := range []string{"autosynch", "barber", "h2o", "internal", "monitorhttp", "pbuffer", "philosophers", "rwticket", "structures"} {
		dirs = append(dirs, module+dir+"/")
	}
	std := strings.TrimSuffix(path.Dir(fileOf(runtime.Gosched)), "runtime")
	for _, dir := range []string{"iter", "maps", "runtime", "slices", "sync", "testing"} {
		dirs = append(dirs, std+dir+"/")
	}
	return dirs
})

// fileOf returns the name that stack traces give to the file of a function.
func fileOf[F any](function F) string {
	entry := reflect.ValueOf(function).Pointer()
	file, _ := runtime.FuncForPC(entry).FileLine(entry)
	return file
}

// A Goroutine identifies a goroutine, as in "goroutine 7".
type Goroutine string

// Self returns the caller's identity. The runtime tells it only in a stack trace as
// text, which takes several times as long as Here.
func Self() Goroutine {
	buf := make([]byte, 64)
	id, _, _ := bytes.Cut(buf[:runtime.Stack(buf, false)], []byte(" ["))
	return Goroutine(id)
}
