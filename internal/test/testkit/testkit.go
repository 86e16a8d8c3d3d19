// Package testkit holds what the tests of several packages share.
package testkit

import (
	"context"
	"runtime"
	"testing"
	"testing/synctest"

	"github.com/autosynch/monitors/internal/test/explore"
)

// A Call is a function running in its own goroutine of a synctest bubble.
type Call struct {
	done     chan struct{}
	err      error
	panicked any
}

// Start runs f in a new goroutine, and returns once the bubble is at rest. Calls
// started one after another therefore arrive in that order.
func Start(f func() error) *Call {
	c := &Call{done: make(chan struct{})}
	go func() {
		defer close(c.done)
		defer func() { c.panicked = recover() }()
		c.err = f()
	}()
	synctest.Wait()
	return c
}

// Blocked lets the bubble come to rest, and reports whether the call is still running.
func (c *Call) Blocked() bool {
	synctest.Wait()
	return !Fired(c.done)
}

// Err waits for the call and returns its result. It repeats the call's panic.
func (c *Call) Err() error {
	if p := c.Panicked(); p != nil {
		panic(p)
	}
	return c.err
}

// Panicked waits for the call and returns what it panicked with, or nil.
func (c *Call) Panicked() any {
	<-c.done
	return c.panicked
}

// Cancelled returns a context that is already done.
func Cancelled() context.Context {
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	return ctx
}

// Fired reports whether c, which is never sent on, is closed.
func Fired(c <-chan struct{}) bool { return explore.Closed(c) }

// ErrorOf keeps the error of a call with two results.
func ErrorOf[T any](_ T, err error) error { return err }

// LiveHeap returns the bytes of heap that survive a full collection.
func LiveHeap() int64 {
	runtime.GC()
	runtime.GC() // Pools and cleanups take a second cycle.
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

// Allocated returns the bytes that the process allocates while f runs.
func Allocated(f func()) int64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	f()
	runtime.ReadMemStats(&after)
	return int64(after.TotalAlloc - before.TotalAlloc)
}

// SkipIfChecking skips a test that checking mode would upset: it allocates,
// traces every wait, and evaluates every waiter on every entry.
func SkipIfChecking(t testing.TB) {
	t.Helper()
	if Checking {
		t.Skip("not in checking mode")
	}
}
