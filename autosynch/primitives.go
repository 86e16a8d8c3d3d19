//go:build !explore

package autosynch

import (
	"context"
	"sync"
	"sync/atomic"
)

// Every operation by which goroutines affect each other goes through this file.
// The explore build tag swaps it for one that lets a test choose the schedule.

type (
	mutex        = sync.Mutex
	cond         = sync.Cond
	atomicUint32 = atomic.Uint32
	atomicUint64 = atomic.Uint64
)

// send never blocks: wake has room for the one wake-up that can be under way.
func send(wake chan<- struct{}) { wake <- struct{}{} }

// receive blocks until wake or done is ready, and reports whether it took wake.
func receive(wake, done <-chan struct{}) bool {
	select {
	case <-wake:
		return true
	case <-done:
		return false
	}
}

func isClosed(done <-chan struct{}) bool {
	select {
	case <-done:
		return true
	default:
		return false
	}
}

func afterFunc(ctx context.Context, f func()) (stop func() bool) { return context.AfterFunc(ctx, f) }

// instrument is called when a monitor first has a waiter.
func instrument(*core) {}
