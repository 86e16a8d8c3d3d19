package rwticket_test

import (
	"context"
	"fmt"
	"sync"
	"time"

	"github.com/autosynch/monitors/rwticket"
)

// The lock is used as a sync.RWMutex is.
func Example() {
	var mu rwticket.RWMutex
	hits := map[string]int{}

	var requests sync.WaitGroup
	for _, path := range []string{"/", "/about", "/"} {
		requests.Go(func() {
			mu.Lock()
			defer mu.Unlock()
			hits[path]++
		})
	}
	requests.Wait()

	mu.RLock()
	defer mu.RUnlock()
	fmt.Println(hits)
	// Output: map[/:2 /about:1]
}

// A request gives up when a reload holds the lock for too long.
func ExampleRWMutex() {
	var config rwticket.RWMutex
	handle := func() {
		ctx, cancel := context.WithTimeout(context.Background(), 10*time.Millisecond)
		defer cancel()
		if err := config.RLockContext(ctx); err != nil {
			fmt.Println("unavailable:", err)
			return
		}
		defer config.RUnlock()
		fmt.Println("served")
	}

	config.Lock()
	defer config.Unlock()
	handle()
	// Output: unavailable: context deadline exceeded
}

func ExampleRWMutex_Downgrade() {
	var mu rwticket.RWMutex
	var index []string

	mu.Lock()
	index = append(index, "rebuilt")
	mu.Downgrade() // Readers may come in, but no writer before we have read.
	fmt.Println(index, mu.TryLock())
	mu.RUnlock()
	// Output: [rebuilt] false
}
