package structures_test

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"log"
	"strings"
	"sync"
	"time"

	"github.com/autosynch/monitors/structures"
)

// Workers take lines from a Queue and convert them in parallel. A Sequencer puts
// the results back in order.
func Example() {
	ctx := context.Background()
	lines := []string{"first", "second", "third"}
	jobs := structures.NewQueue[int](2)
	var output structures.Sequencer

	var workers sync.WaitGroup
	for range 3 {
		workers.Go(func() {
			for i := range jobs.All(ctx) {
				result := strings.ToUpper(lines[i])
				if err := output.Do(ctx, uint64(i), func() { fmt.Println(result) }); err != nil {
					return
				}
			}
		})
	}
	for i := range lines {
		if err := jobs.Put(ctx, i); err != nil {
			log.Print(err)
			return
		}
	}
	jobs.Close()
	workers.Wait()
	// Output:
	// FIRST
	// SECOND
	// THIRD
}

func ExampleQueue() {
	ctx := context.Background()
	uploads := structures.NewQueue[string](1)
	go func() {
		defer uploads.Close()
		for _, name := range []string{"index.html", "style.css"} {
			if err := uploads.Put(ctx, name); err != nil {
				return
			}
		}
	}()

	for name := range uploads.All(ctx) {
		fmt.Println("uploading", name)
	}
	fmt.Println(uploads.Put(ctx, "late.js"))
	// Output:
	// uploading index.html
	// uploading style.css
	// monitors: closed
}

// A display that falls behind should show the newest readings, and must not hold up the sensor.
func ExampleQueue_ForcePut() {
	readings := structures.NewQueue[int](2)
	for _, degrees := range []int{18, 19, 21} {
		dropped, didDrop, err := readings.ForcePut(degrees)
		if err != nil {
			return // The queue is closed.
		}
		if didDrop {
			fmt.Println("dropped", dropped)
		}
	}
	readings.Close()

	for degrees := range readings.All(context.Background()) {
		fmt.Println("showing", degrees)
	}
	// Output:
	// dropped 18
	// showing 19
	// showing 21
}

func ExamplePriorityQueue() {
	type alert struct {
		severity int
		text     string
	}
	alerts := structures.NewPriorityQueue(structures.Unbounded, func(a, b alert) int {
		return cmp.Compare(b.severity, a.severity) // The most severe first.
	})
	alerts.TryPut(alert{1, "disk at 80%"})
	alerts.TryPut(alert{3, "database down"})
	alerts.TryPut(alert{1, "certificate expires soon"})
	alerts.Close()

	for a := range alerts.All(context.Background()) {
		fmt.Println(a.text)
	}
	// Output:
	// database down
	// disk at 80%
	// certificate expires soon
}

// A semaphore keeps the memory of the jobs in progress within a budget.
func ExampleSemaphore() {
	ctx := context.Background()
	megabytes := structures.NewSemaphore(100)
	var jobs sync.WaitGroup
	for _, size := range []int64{60, 70, 250} {
		if err := megabytes.Acquire(ctx, size); errors.Is(err, structures.ErrTooLarge) {
			fmt.Println("rejected", size)
			continue
		} else if err != nil {
			log.Print(err)
			return
		}
		fmt.Println("started", size)
		jobs.Go(func() { megabytes.Release(size) })
	}
	jobs.Wait()
	// Output:
	// started 60
	// started 70
	// rejected 250
}

// With Barging, a small request need not wait behind one that does not fit.
func ExampleSemaphoreOption() {
	slots := structures.NewSemaphore(4, structures.Barging())
	defer slots.Close()
	slots.TryAcquire(2)
	go func() {
		if slots.Acquire(context.Background(), 4) == nil {
			slots.Release(4)
		}
	}()
	for slots.Snapshot().Stats.Waiting == 0 {
		time.Sleep(time.Millisecond)
	}

	fmt.Println(slots.TryAcquire(1))
	// Output: true
}

// A read waits until the replica has applied the reader's own write.
func ExampleWatermark() {
	var applied structures.Watermark[uint64]
	go func() {
		defer applied.Close()
		for index := range uint64(10) {
			applied.Advance(index)
		}
	}()

	fmt.Println(applied.Wait(context.Background(), 7))
	fmt.Println(applied.Wait(context.Background(), 12), "at", applied.Load())
	// Output:
	// <nil>
	// monitors: closed at 9
}

func ExampleWatermark_Notify() {
	var version structures.Watermark[int]
	go version.Advance(42)

	ctx, cancel := context.WithCancel(context.Background())
	defer cancel() // Withdraws the request if another case wins.
	select {
	case <-version.Notify(ctx, 40):
		fmt.Println("at version", version.Load())
	case <-time.After(time.Minute):
		fmt.Println("still behind")
	}
	// Output: at version 42
}

// Pipelined requests are handled in parallel and answered in order.
func ExampleSequencer() {
	var replies structures.Sequencer
	var handlers sync.WaitGroup
	for i, request := range []string{"GET a", "", "GET b", "GET c"} {
		handlers.Go(func() {
			turn := uint64(i)
			defer replies.Skip(turn) // In case Do is not reached.
			key, ok := strings.CutPrefix(request, "GET ")
			if !ok {
				return
			}
			if err := replies.Do(context.Background(), turn, func() { fmt.Println("VALUE", key) }); err != nil {
				log.Print(err)
			}
		})
	}
	handlers.Wait()
	// Output:
	// VALUE a
	// VALUE b
	// VALUE c
}

func ExampleLatch() {
	services := []string{"cache", "database"}
	status := make([]string, len(services))
	ready := structures.NewLatch(len(services))
	for i, name := range services {
		go func() {
			status[i] = name + " is up"
			ready.CountDown()
		}()
	}

	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()
	if err := ready.Wait(ctx); err != nil {
		log.Print(err)
		return
	}
	fmt.Println(strings.Join(status, ", "))
	// Output: cache is up, database is up
}

// Each step of a simulation reads what the neighbours wrote in the step before.
func ExampleBarrier() {
	const cells, steps = 3, 2
	grid := [steps + 1][cells]int{{1, 2, 3}}
	stepDone := structures.NewBarrier(cells)
	var workers sync.WaitGroup
	for i := range cells {
		workers.Go(func() {
			for step := range steps {
				grid[step+1][i] = grid[step][i] + grid[step][(i+1)%cells]
				if stepDone.Wait(context.Background()) != nil {
					return
				}
			}
		})
	}
	workers.Wait()
	fmt.Println(grid)
	// Output: [[1 2 3] [3 5 4] [8 9 7]]
}

func ExamplePool() {
	dialed := 0
	conns := structures.NewPool(4, func(context.Context) (string, error) {
		dialed++
		return fmt.Sprint("connection ", dialed), nil
	}, func(conn string) { fmt.Println("closing", conn) })
	defer conns.Close()

	for _, query := range []string{"SELECT", "UPDATE"} {
		lease, err := conns.Acquire(context.Background())
		if err != nil {
			log.Print(err)
			return
		}
		fmt.Println(query, "on", lease.Value())
		lease.Release()
	}
	// Output:
	// SELECT on connection 1
	// UPDATE on connection 1
	// closing connection 1
}

// A buffer that has grown large is discarded, and the pool makes a new one.
func ExampleLease() {
	buffers := structures.NewPool(1, func(context.Context) (*bytes.Buffer, error) {
		fmt.Println("new buffer")
		return new(bytes.Buffer), nil
	}, nil)
	defer buffers.Close()

	for _, size := range []int{10, 100_000, 20} {
		lease, err := buffers.Acquire(context.Background())
		if err != nil {
			log.Print(err)
			return
		}
		buf := lease.Value()
		buf.Reset()
		buf.WriteString(strings.Repeat("x", size))
		fmt.Println("rendered", buf.Len())
		if buf.Cap() > 64<<10 {
			lease.Discard()
		} else {
			lease.Release()
		}
	}
	// Output:
	// new buffer
	// rendered 10
	// rendered 100000
	// new buffer
	// rendered 20
}

// Transfers lock both accounts, in whichever order they name them.
func ExampleKeyedMutex() {
	type account struct{ balance int }
	accounts := map[string]*account{"checking": {100}, "savings": {100}}
	var locks structures.KeyedMutex[string]
	transfer := func(from, to string, amount int) {
		unlock, err := locks.Lock(context.Background(), from, to)
		if err != nil {
			log.Print(err)
			return
		}
		defer unlock()
		accounts[from].balance -= amount
		accounts[to].balance += amount
	}

	var transfers sync.WaitGroup
	transfers.Go(func() { transfer("checking", "savings", 30) })
	transfers.Go(func() { transfer("savings", "checking", 5) })
	transfers.Wait()
	fmt.Println(accounts["checking"].balance, accounts["savings"].balance)
	// Output: 75 125
}
