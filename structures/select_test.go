package structures_test

import (
	"cmp"
	"fmt"
	"testing"
	"time"

	"github.com/autosynch/monitors/internal/test/contract"
	"github.com/autosynch/monitors/structures"
)

func ExampleQueue_Ready() {
	jobs := structures.NewQueue[string](8)
	jobs.TryPut("build")
	jobs.TryPut("test")
	jobs.Close()

	tick := time.NewTicker(time.Minute)
	defer tick.Stop()
	for {
		select {
		case <-jobs.Ready():
			if job, ok := jobs.TryTake(); ok { // Another taker may have been quicker.
				fmt.Println(job)
			}
		case <-tick.C:
			fmt.Println("still here")
		case <-jobs.Drained():
			fmt.Println("all done")
			return
		}
	}
	// Output:
	// build
	// test
	// all done
}

func TestReadyAndDrained(t *testing.T) {
	for name, newQueue := range map[string]func() contract.Selectable{
		"Queue": func() contract.Selectable {
			q := structures.NewQueue[int](1000)
			return contract.Selectable{Queue: q, Put: func(v int) { q.TryPut(v) }, Take: q.Take, TryTake: q.TryTake}
		},
		"Queue, with ForcePut": func() contract.Selectable {
			q := structures.NewQueue[int](1000)
			return contract.Selectable{Queue: q, Put: func(v int) { _, _, _ = q.ForcePut(v) }, Take: q.Take, TryTake: q.TryTake}
		},
		"PriorityQueue": func() contract.Selectable {
			q := structures.NewPriorityQueue(1000, cmp.Compare[int])
			return contract.Selectable{Queue: q, Put: func(v int) { q.TryPut(v) }, Take: q.Take, TryTake: q.TryTake}
		},
		"DelayQueue": func() contract.Selectable {
			q := structures.NewDelayQueue[int](1000)
			return contract.Selectable{
				Queue: q, Take: q.Take, TryTake: q.TryTake,
				Put:   func(v int) { q.TryPut(v, atOnce) },
				PutAt: func(v int, at time.Time) { q.TryPut(v, at) },
			}
		},
	} {
		t.Run(name, func(t *testing.T) { contract.RunSelect(t, newQueue) })
	}
}
