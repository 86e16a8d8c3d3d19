package structures_test

import (
	"context"
	"fmt"
	"log"
	"sync/atomic"
	"time"

	"github.com/autosynch/monitors/structures"
)

// A pool of connections through a failover and a shutdown.
func ExampleNewPoolWith() {
	var dials atomic.Int32
	conns := structures.NewPoolWith(structures.PoolConfig[string]{
		Size:        8,
		Create:      func(context.Context) (string, error) { return fmt.Sprint("connection ", dials.Add(1)), nil },
		Destroy:     func(conn string) { fmt.Println("closed", conn) },
		MaxIdleTime: 5 * time.Minute,
		MaxLifetime: time.Hour,
	})
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()
	query := func(broken bool) {
		lease, err := conns.Acquire(ctx)
		if err != nil {
			log.Print(err)
			return
		}
		defer lease.Release() // It does nothing after Discard.
		fmt.Println("using", lease.Value())
		if broken {
			lease.Discard()
		}
	}

	query(false)
	query(true)
	query(false)
	conns.Reset() // The server has moved.
	query(false)

	conns.Close()
	if err := conns.Drain(ctx); err != nil {
		log.Print(err)
	}
	counts := conns.Counts()
	fmt.Println(counts.Loans, "loans of", counts.Created, "connections")
	// Output:
	// using connection 1
	// using connection 1
	// closed connection 1
	// using connection 2
	// closed connection 2
	// using connection 3
	// closed connection 3
	// 4 loans of 3 connections
}
