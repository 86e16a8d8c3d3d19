package structures_test

import (
	"context"
	"fmt"
	"log"
	"sync"

	"github.com/autosynch/monitors/structures"
)

// A size of zero pauses the work, without failing the calls that wait.
func ExampleWaitForResize() {
	ctx := context.Background()
	uploads := structures.NewSemaphore(4, structures.WaitForResize())
	uploads.Resize(0)

	var wg sync.WaitGroup
	wg.Go(func() {
		if err := uploads.Acquire(ctx, 1); err != nil {
			log.Print(err)
			return
		}
		defer uploads.Release(1)
		fmt.Println("uploading")
	})
	fmt.Println("paused:", uploads.Held(), "of", uploads.Size())
	uploads.Resize(4)
	wg.Wait()
	// Output:
	// paused: 0 of 0
	// uploading
}

// To shut down, refuse new work and then wait for what is in progress.
func ExampleSemaphore_Drain() {
	ctx := context.Background()
	requests := structures.NewSemaphore(8)
	if requests.TryAcquire(1) {
		go func() {
			defer requests.Release(1)
			fmt.Println("request answered")
		}()
	}

	requests.Close()
	if err := requests.Drain(ctx); err != nil {
		log.Print(err)
		return
	}
	fmt.Println("shut down")
	// Output:
	// request answered
	// shut down
}

// A background job skips the files that are in use.
func ExampleKeyedMutex_TryLock() {
	var files structures.KeyedMutex[string]
	if unlock, ok := files.TryLock("today.log"); ok {
		defer unlock()
	}

	for _, name := range []string{"today.log", "yesterday.log"} {
		unlock, ok := files.TryLock(name, name+".gz")
		if !ok {
			fmt.Println("skipped", name)
			continue
		}
		fmt.Println("compressed", name)
		unlock()
	}
	// Output:
	// skipped today.log
	// compressed yesterday.log
}

// When one of three parties leaves for good, the other two go on without it.
func ExampleBarrier_Resize() {
	step := structures.NewBarrier(3)
	results := make(chan error)
	for range 2 {
		go func() { results <- step.Wait(context.Background()) }()
	}

	step.Resize(2)
	fmt.Println(<-results, <-results)
	// Output: <nil> <nil>
}

// When the others cannot go on without a party that failed, Close tells them.
func ExampleBarrier_Close() {
	step := structures.NewBarrier(2)
	result := make(chan error)
	go func() { result <- step.Wait(context.Background()) }()

	step.Close()
	fmt.Println(<-result)
	// Output: monitors: closed
}
