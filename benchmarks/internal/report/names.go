package report

import (
	"cmp"

	w "github.com/autosynch/monitors/benchmarks/internal/workload"
)

// plainNames are for readers who have not met the benchmarks' own.
var plainNames = map[string]string{
	w.Package:      "ready-made type",
	w.Barging:      "Semaphore, Barging",
	w.AutoSynch:    "Monitor",
	w.When:         "Monitor",
	w.Do:           "Monitor",
	w.Served:       "Monitor, Serve",
	w.Untagged:     "Monitor, Func",
	w.Func:         "Monitor, Func",
	w.TaggedByFork: "Monitor, Eq",
	w.Tags[0]:      "Monitor, Eq",
	w.Tags[1]:      "Monitor, Threshold",
	w.Tags[2]:      "Monitor, Table",
	w.Await:        "Mutex",
	w.AwaitKept:    "Mutex, closure made once",

	w.Explicit:        "Cond",
	w.ExplicitLocked:  "Cond, Broadcast under the lock",
	w.Baseline:        "one Cond for all",
	w.Broadcast:       "Cond with Broadcast",
	w.Ordered:         "hand-written waiting list",
	w.Channel:         "channel",
	w.ChannelTryFirst: "channel that tries first",
	w.ChannelOfSlices: "channel of slices",
	w.MapOfMutexes:    "map of mutexes",
	w.MapOfChannels:   "map of channels",
	w.HeapAndTimer:    "heap with a timer goroutine",
	w.Mutex:           "sync.Mutex",
	w.XSemaphore:      "x/sync/semaphore",
	w.ScannedList:     "our model of a scanned list",
}

// plain names a mechanism in general.
func plain(impl string) string { return cmp.Or(plainNames[impl], impl) }

// plainName names the mechanism of one case.
func plainName(k w.Key) string {
	switch {
	case k.Suite == w.ParamBuffer.Name && k.Impl == w.Explicit: // It cannot tell whom to signal.
		return plain(w.Broadcast)
	case k.Suite == w.ParamBuffer.Name && k.Impl == w.AutoSynch, k.Suite == w.PacedBuffer.Name && k.Impl == w.Package:
		return "pbuffer"
	default:
		return plain(k.Impl)
	}
}
