package workload

import (
	"context"
	"runtime"
	"sync"
	"time"

	"github.com/autosynch/monitors/benchmarks/internal/load"
)

// WaiterMemory weighs n waiters on distinct keys. It subtracts the heap that as
// many goroutines take when they wait on one channel, with the same contexts.
var WaiterMemory = define(Suite{
	Name: "WaiterMemory", Title: "Memory for a parked waiter", Sizes: []int{8192},
}, weighWaiters, freshly(taggedBoards(bothContexts)))

// freshly makes mechanisms that each give any number of new boards.
func freshly(impls []impl[board]) (makers []impl[func() board]) {
	for _, m := range impls {
		makers = append(makers, impl[func() board]{m.name, m.contexts, func(n int) func() board {
			return func() board { return m.make(n) }
		}})
	}
	return makers
}

func weighWaiters(r *load.Run, newBoard func() board) {
	contexts := newContexts(r)
	weigh := func(park func() (release func())) int64 {
		before := liveHeap()
		defer park()()
		return liveHeap() - before
	}
	plain := func() func() { return parkOnChannel(contexts) }
	plain()() // The runtime keeps the descriptors of finished goroutines.
	// Package testing would repeat a run that ended before its time.
	for begin := time.Now(); time.Since(begin) <= r.Window; {
		extra := weigh(func() func() { return parkWaiters(r, newBoard(), contexts) }) - weigh(plain)
		r.Report(load.WaiterBytes, float64(extra)/float64(r.N))
	}
}

func parkOnChannel(contexts []context.Context) (release func()) {
	var waiters sync.WaitGroup
	open := make(chan struct{})
	load.Spawn(&waiters, len(contexts), func(i int) { must(await(contexts[i], open)) })
	return func() {
		close(open)
		waiters.Wait()
	}
}

func liveHeap() int64 {
	runtime.GC()
	runtime.GC() // A sync.Pool lets go in two steps.
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}
