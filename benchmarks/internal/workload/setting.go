package workload

import (
	"fmt"
	"slices"
	"time"
)

// A Setting is the conditions under which mechanisms are compared.
type Setting struct {
	N    int           // the workload's size, usually its goroutines
	Work time.Duration // computing for each operation
	Busy int           // other goroutines, which only compute
	Rate int           // operations a second; zero is flat out
}

// String leaves out what is zero.
func (s Setting) String() string {
	text := fmt.Sprintf("n=%d", s.N)
	if s.Work > 0 {
		text += fmt.Sprintf("/work=%dus", s.Work.Microseconds())
	}
	if s.Busy > 0 {
		text += fmt.Sprintf("/busy=%d", s.Busy)
	}
	if s.Rate > 0 {
		text += fmt.Sprintf("/rate=%d", s.Rate)
	}
	return text
}

// The usual setting with work, and the number of busy goroutines where there are any.
const (
	Crowd     = 256
	UsualWork = 10 * us
	Busy      = 16
)

const us = time.Microsecond

var (
	paperSizes     = []int{2, 8, Crowd, 4096}
	structureSizes = []int{1, 2, Crowd, 4096}
)

// working returns the settings with work that every contended suite has, and more.
func working(more ...Setting) []Setting { return workingAt(Crowd, UsualWork, more...) }

// workingAt is working for a suite with a size and a usual work of its own.
func workingAt(n int, usual time.Duration, more ...Setting) []Setting {
	return append([]Setting{{N: n, Work: us}, {N: n, Work: usual}, {N: n, Work: 100 * us}, {N: n, Work: usual, Busy: Busy}}, more...)
}

// saturatedBesideBusy has busy goroutines and no work.
var saturatedBesideBusy = Setting{N: Crowd, Busy: Busy}

// tellsNothing picks the cases that would only lengthen a run.
func tellsNothing(k Key) bool {
	loaded := k.Work > 0 || k.Busy > 0
	switch {
	case k.Cancellable && loaded:
		return k.Work != UsualWork || k.Busy > 0
	case k.N >= 4096 && (k.Impl == Baseline || k.Impl == Broadcast && k.Suite == "Watermark"):
		return true // Waking all for each that leaves takes seconds at the end.
	case k.Busy > 0 && k.Impl == XSync:
		return true
	default:
		return loaded && slices.Contains([]string{Baseline, Untagged, ExplicitLocked, TaggedByFork, STM}, k.Impl)
	}
}

// busyStretch lengthens the window beside busy goroutines. Each keeps a processor
// for 10 ms, so on two cores a goroutine that queues behind them all loses 80 ms.
const busyStretch = 8
