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

// At shutdown, Close would drop the keys that are backing off.
func ExampleWorkQueue_FlushAndClose() {
	queue := structures.NewWorkQueue[string]()
	_ = queue.AddAt("db", time.Now().Add(10*time.Minute))
	_ = queue.AddAt("web", time.Now().Add(time.Minute))

	queue.FlushAndClose()
	for {
		name, err := queue.Take(context.Background())
		if err != nil {
			fmt.Println(err)
			return
		}
		fmt.Println("reconciling", name)
		queue.Done(name)
	}
	// Output:
	// reconciling web
	// reconciling db
	// monitors: closed
}

// Only keys that are due show that the workers are behind.
func ExampleWorkQueue_LenDue() {
	queue := structures.NewWorkQueue[string]()
	_ = queue.Add("web")
	_ = queue.AddAt("db", time.Now().Add(time.Hour))
	fmt.Println("depth", queue.LenDue(), "of", queue.Len())
	// Output: depth 1 of 2
}
