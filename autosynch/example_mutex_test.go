package autosynch_test

import (
	"context"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"github.com/autosynch/monitors/autosynch"
)

func ExampleMutex() {
	var (
		mu    autosynch.Mutex
		lines []string
		done  bool
	)
	go func() {
		for _, line := range []string{"one", "two"} {
			mu.Lock()
			lines = append(lines, line)
			mu.Unlock() // no Signal
		}
		mu.Lock()
		done = true
		mu.Unlock() // no Broadcast
	}()

	mu.Lock()
	defer mu.Unlock()
	for {
		mu.Await(func() bool { return len(lines) > 0 || done })
		if len(lines) == 0 {
			return
		}
		fmt.Println(lines[0])
		lines = lines[1:]
	}
	// Output:
	// one
	// two
}

// A condition that reads something outside the lock needs Recheck when that changes.
func ExampleMutex_Recheck() {
	var (
		mu      autosynch.Mutex
		stopped atomic.Bool
	)
	go func() {
		stopped.Store(true)
		mu.Recheck()
	}()

	mu.Lock()
	defer mu.Unlock()
	mu.Await(stopped.Load)
	fmt.Println("stopped")
	// Output: stopped
}

func ExampleRWMutex_RAwait() {
	var (
		mu      autosynch.RWMutex
		config  map[string]string
		readers sync.WaitGroup
	)
	for range 2 {
		readers.Go(func() {
			mu.RLock()
			defer mu.RUnlock()
			mu.RAwait(func() bool { return config != nil })
			fmt.Println(config["region"])
		})
	}
	mu.Lock()
	config = map[string]string{"region": "north"}
	mu.Unlock()
	readers.Wait()
	// Output:
	// north
	// north
}

func ExampleSnapshotContext() {
	var mu autosynch.Mutex
	mu.Lock()
	defer mu.Unlock()

	ctx, cancel := context.WithTimeout(context.Background(), time.Millisecond)
	defer cancel()
	s, err := autosynch.SnapshotContext(ctx, &mu)
	fmt.Println(s.Held, err) // In checking mode, s.Holders names the call of Lock.
	// Output: true context deadline exceeded
}
