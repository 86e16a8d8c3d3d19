package structures_test

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/autosynch/monitors/structures"
)

// A reconcile loop brings each named thing to the state that is wanted. It tries a
// failure again, after twice as long each time.
func ExampleWorkQueue() {
	ctx := context.Background()
	queue := structures.NewWorkQueue[string]()
	for _, changed := range []string{"web", "db", "web"} { // web is queued once.
		if err := queue.Add(changed); err != nil {
			return
		}
	}

	outages := map[string]int{"db": 2}
	reconcile := func(name string) error {
		if outages[name] > 0 {
			outages[name]--
			return errors.New("unreachable")
		}
		return nil
	}

	// Several workers could run this loop, with a lock around failures.
	failures := make(map[string]int)
	for {
		name, err := queue.Take(ctx)
		if err != nil {
			return // The queue is closed, or ctx has ended.
		}
		if err := reconcile(name); err != nil {
			backOff := time.Millisecond << min(failures[name], 16)
			failures[name]++
			fmt.Printf("%s: %v; again in %v\n", name, err, backOff)
			_ = queue.AddAt(name, time.Now().Add(backOff)) // It fails only after Close.
		} else {
			delete(failures, name)
			fmt.Printf("%s: in order\n", name)
		}
		queue.Done(name)

		if queue.Len() == 0 { // A server would close it to shut down.
			queue.Close()
		}
	}
	// Output:
	// web: in order
	// db: unreachable; again in 1ms
	// db: unreachable; again in 2ms
	// db: in order
}
