package philosophers_test

import (
	"context"
	"fmt"
	"log"
	"sync"
	"time"

	"github.com/autosynch/monitors/philosophers"
)

func Example() {
	const seats = 5
	table := philosophers.NewTable(seats)
	var forkUses [seats]int // Holding a fork is what guards its count.

	var diners sync.WaitGroup
	for seat := range seats {
		diners.Go(func() {
			for range 3 {
				err := table.Eat(context.Background(), seat, func() {
					forkUses[seat]++
					forkUses[(seat+1)%seats]++
				})
				if err != nil {
					log.Fatal(err)
				}
			}
		})
	}
	diners.Wait()
	fmt.Println(forkUses)
	// Output: [6 6 6 6 6]
}

// While seat 0 eats, seat 2 can too, but seat 1 waits until it gives up.
func ExampleTable() {
	table := philosophers.NewTable(5)
	ctx := context.Background()
	err := table.Eat(ctx, 0, func() {
		fmt.Println("seat 2:", table.Eat(ctx, 2, func() {}))

		impatient, cancel := context.WithTimeout(ctx, 10*time.Millisecond)
		defer cancel()
		fmt.Println("seat 1:", table.Eat(impatient, 1, func() {}))
	})
	fmt.Println("seat 0:", err)
	// Output:
	// seat 2: <nil>
	// seat 1: context deadline exceeded
	// seat 0: <nil>
}
