package h2o_test

import (
	"context"
	"fmt"
	"log"
	"sync"
	"time"

	"github.com/autosynch/monitors/h2o"
)

func Example() {
	var reactor h2o.Reactor
	const atoms = "OHHHOH"
	boundIn := make([]uint64, len(atoms))
	var wg sync.WaitGroup
	for i, symbol := range atoms {
		bind := reactor.Hydrogen
		if symbol == 'O' {
			bind = reactor.Oxygen
		}
		wg.Go(func() {
			var err error
			boundIn[i], err = bind(context.Background())
			if err != nil {
				log.Fatal(err)
			}
		})
	}
	wg.Wait()

	counts := map[string]int{}
	for i, symbol := range atoms {
		counts[fmt.Sprintf("%c in %d", symbol, boundIn[i])]++
	}
	fmt.Println(counts)
	// Output: map[H in 1:2 H in 2:2 O in 1:1 O in 2:1]
}

// An atom that finds no partners in time leaves, and is in no molecule.
func ExampleReactor() {
	var reactor h2o.Reactor
	ctx, cancel := context.WithTimeout(context.Background(), 10*time.Millisecond)
	defer cancel()
	fmt.Println(reactor.Oxygen(ctx))
	// Output: 0 context deadline exceeded
}
