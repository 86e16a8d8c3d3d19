package autosynch_test

import (
	"context"
	"fmt"
	"sync"
	"time"

	"github.com/autosynch/monitors/autosynch"
)

var tokens = autosynch.Threshold(func(n *int) int { return *n })

func ExampleMonitor_Serve() {
	var (
		m       autosynch.Monitor[int]
		workers sync.WaitGroup
	)
	for range 3 {
		workers.Go(func() {
			// The action may run on the goroutine that adds the tokens.
			if m.Serve(context.Background(), tokens.AtLeast(2), func(n *int) { *n -= 2 }) == nil {
				fmt.Println("working")
			}
		})
	}
	m.Do(func(n *int) { *n += 6 })
	workers.Wait()
	// Output:
	// working
	// working
	// working
}

// A ward counts the callers who wait for a bed.
type ward struct{ freeBeds, queueing int }

var freeBeds = autosynch.Threshold(func(w *ward) int { return w.freeBeds })

// An admission has no fields, so passing one allocates nothing.
type admission struct{}

func (admission) Serve(w *ward)    { w.queueing--; w.freeBeds-- }
func (admission) Withdraw(w *ward) { w.queueing-- }

func ExampleMonitor_ExitWhen() {
	m := autosynch.New(ward{freeBeds: 1})
	admit := func(ctx context.Context) error {
		w := m.Enter()
		w.queueing++
		return m.ExitWhen(ctx, freeBeds.Above(0), admission{})
	}
	fmt.Println(admit(context.Background()))

	ctx, cancel := context.WithTimeout(context.Background(), time.Millisecond)
	defer cancel()
	fmt.Println(admit(ctx))
	m.Do(func(w *ward) { fmt.Printf("%+v\n", *w) })
	// Output:
	// <nil>
	// context deadline exceeded
	// {freeBeds:0 queueing:0}
}
