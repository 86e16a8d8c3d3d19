package autosynch_test

import (
	"context"
	"fmt"
	"time"

	"github.com/autosynch/monitors/autosynch"
)

// The mutex is locked after an error too, so the deferred Unlock is right on both paths.
func ExampleMutex_AwaitContext() {
	var (
		mu   autosynch.Mutex
		free = 3
	)
	take := func(ctx context.Context, n int) error {
		mu.Lock()
		defer mu.Unlock()
		if err := mu.AwaitContext(ctx, func() bool { return free >= n }); err != nil {
			return fmt.Errorf("wanted %d, have %d: %w", n, free, err)
		}
		free -= n
		return nil
	}
	fmt.Println(take(context.Background(), 2))

	ctx, cancel := context.WithTimeout(context.Background(), time.Millisecond)
	defer cancel()
	fmt.Println(take(ctx, 2))
	// Output:
	// <nil>
	// wanted 2, have 1: context deadline exceeded
}

// A reader waits for a replica to catch up, and has nothing to do inside.
func ExampleMonitor_Observe() {
	type replica struct{ applied int }
	applied := autosynch.Threshold(func(r *replica) int { return r.applied })

	var m autosynch.Monitor[replica]
	go func() {
		for range 3 {
			m.Do(func(r *replica) { r.applied++ })
		}
	}()

	if err := m.Observe(context.Background(), applied.AtLeast(3)); err != nil {
		fmt.Println("gave up:", err)
		return
	}
	fmt.Println("entry 3 is applied")
	// Output: entry 3 is applied
}
