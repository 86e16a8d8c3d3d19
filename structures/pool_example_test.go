package structures_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"sync"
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

// A pool that keeps a connection ready, and replaces it when it goes dead.
func ExamplePoolConfig_upkeep() {
	var dials atomic.Int32
	closed := make(chan int32, 2)
	conns := structures.NewPoolWith(structures.PoolConfig[int32]{
		Size:    4,
		MinIdle: 1,
		Create:  func(context.Context) (int32, error) { return dials.Add(1), nil },
		Destroy: func(conn int32) { closed <- conn },
		Check: func(_ context.Context, conn int32) error {
			if conn == 1 {
				return errors.New("no answer to a ping")
			}
			return nil
		},
		CheckEvery:     10 * time.Millisecond,
		MaxLifetime:    time.Hour,
		LifetimeJitter: 10 * time.Minute,
	})
	defer conns.Close()

	// Nobody has called the pool.
	fmt.Println("closed connection", <-closed)
	if err := conns.Drain(context.Background()); err != nil {
		log.Print(err)
	}
	counts := conns.Counts()
	fmt.Println(counts.Idle, "ready, of", counts.Created, "made; callers waited", counts.WaitTime)
	// Output:
	// closed connection 1
	// 1 ready, of 2 made; callers waited 0s
}

// A copy needs two connections. If each of two copies took one and then waited for
// another, a pool of two would deadlock.
func ExamplePool_AcquireN() {
	dials := 0
	conns := structures.NewPool(2, func(context.Context) (string, error) {
		dials++
		return fmt.Sprint("connection ", dials), nil
	}, nil)
	defer conns.Close()

	leases, err := conns.AcquireN(context.Background(), 2)
	if err != nil {
		log.Print(err)
		return
	}
	from, to := leases[0], leases[1]
	defer from.Release()
	defer to.Release()
	fmt.Println("copying from", from.Value(), "to", to.Value())
	// Output:
	// copying from connection 1 to connection 2
}

// A burst of callers on an empty pool does not become a burst of handshakes at the server.
func ExamplePoolConfig_maxCreating() {
	var handshakes atomic.Int32
	conns := structures.NewPoolWith(structures.PoolConfig[string]{
		Size:        50,
		MaxCreating: 2,
		Create: func(context.Context) (string, error) {
			defer handshakes.Add(-1)
			if handshakes.Add(1) > 2 {
				return "", errors.New("the server is overloaded")
			}
			time.Sleep(time.Millisecond)
			return "connection", nil
		},
	})
	defer conns.Close()

	var callers sync.WaitGroup
	for range 50 {
		callers.Go(func() {
			lease, err := conns.Acquire(context.Background())
			if err != nil {
				fmt.Println(err)
				return
			}
			lease.Release()
		})
	}
	callers.Wait()
	fmt.Println(conns.Counts().Loans, "callers served")
	// Output: 50 callers served
}

// Closing a half-open connection can take long. It need hold neither the caller nor the
// pool's room.
func ExampleLease_Hijack() {
	dials := 0
	conns := structures.NewPool(1, func(context.Context) (string, error) {
		dials++
		return fmt.Sprint("connection ", dials), nil
	}, nil)
	defer conns.Close()

	closed := make(chan string)
	closeSlowly := func(conn string) { closed <- conn }
	query := func(broken bool) {
		lease, err := conns.Acquire(context.Background())
		if err != nil {
			log.Print(err)
			return
		}
		defer lease.Release() // It does nothing after Hijack.
		fmt.Println("using", lease.Value())
		if broken {
			go closeSlowly(lease.Hijack())
		}
	}

	query(true)
	query(false)
	fmt.Println("closed", <-closed)
	// Output:
	// using connection 1
	// using connection 2
	// closed connection 1
}
