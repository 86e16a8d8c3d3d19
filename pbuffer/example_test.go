package pbuffer_test

import (
	"context"
	"fmt"
	"log"
	"time"

	"github.com/autosynch/monitors/pbuffer"
)

// A producer writes bytes in chunks of any size, and a consumer reads frames of four.
func Example() {
	ctx := context.Background()
	stream := pbuffer.New[byte](16)
	go func() {
		defer stream.Close()
		for _, chunk := range []string{"pi", "ngpon", "gdone"} {
			if err := stream.Put(ctx, []byte(chunk)...); err != nil {
				return
			}
		}
	}()

	frame := make([]byte, 4)
	for stream.TakeInto(ctx, frame) == nil {
		fmt.Printf("%s\n", frame)
	}
	// Output:
	// ping
	// pong
	// done
}

func ExampleBuffer() {
	rows := pbuffer.New[string](3)
	fmt.Println(rows.TryPut("ada", "grace"))
	fmt.Println(rows.TryPut("alan", "edsger")) // Both or neither.

	pair, err := rows.Take(context.Background(), 2)
	fmt.Println(pair, err)
	// Output:
	// true
	// false
	// [ada grace] <nil>
}

// Events are sent three at a time, but none waits longer than 10ms for company.
func ExampleBuffer_TakeBatch() {
	ctx := context.Background()
	events := pbuffer.New[string](64)
	if err := events.Put(ctx, "login", "search", "click", "logout"); err != nil {
		log.Fatal(err)
	}

	batch := make([]string, 3)
	for range 2 {
		n, err := events.TakeBatch(ctx, batch, 10*time.Millisecond)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(batch[:n])
	}
	// Output:
	// [login search click]
	// [logout]
}

// At a commit point, a partial batch goes out without waiting for company.
func ExampleBuffer_Flush() {
	writes := pbuffer.New[string](64)
	go func() {
		writes.TryPut("debit", "credit", "commit")
		writes.Flush()
	}()

	batch := make([]string, 64)
	n, err := writes.TakeBatch(context.Background(), batch, time.Hour)
	fmt.Println(batch[:n], err)
	// Output: [debit credit commit] <nil>
}

// Batches are bounded by count, bytes and time together, and the buffer by count and bytes.
func ExampleNewWeighted() {
	ctx := context.Background()
	messages := pbuffer.NewWeighted(1000, pbuffer.Weights[string]{
		Of:     func(m string) int64 { return int64(len(m)) },
		Buffer: 64,
		Batch:  10,
	})
	if err := messages.Put(ctx, "ping", "pong", "ack", "a very long message", "a", "b", "c", "d"); err != nil {
		log.Fatal(err)
	}
	fmt.Println(messages.Weight(), "bytes")

	batch := make([]string, 3)
	for messages.Len() > 0 {
		n, err := messages.TakeBatch(ctx, batch, 10*time.Millisecond)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%q\n", batch[:n])
	}
	// Output:
	// 34 bytes
	// ["ping" "pong"]
	// ["ack"]
	// ["a very long message"]
	// ["a" "b" "c"]
	// ["d"]
}

func ExampleBuffer_TakeAtLeast() {
	samples := pbuffer.New[int](8)
	samples.TryPut(1, 2, 3, 4, 5)
	samples.Close()

	window := make([]int, 4)
	for {
		n, err := samples.TakeAtLeast(context.Background(), window, 2)
		if err != nil {
			fmt.Println(err)
			return
		}
		fmt.Println(window[:n])
	}
	// Output:
	// [1 2 3 4]
	// [5]
	// monitors: closed
}

// With FIFO, a stream of small puts cannot keep a large one out.
func ExampleOption() {
	ctx := context.Background()
	records := pbuffer.New[string](3, pbuffer.FIFO())
	records.TryPut("header")
	go func() {
		if err := records.Put(ctx, "begin", "update", "commit"); err != nil {
			log.Fatal(err)
		}
	}()
	for records.Snapshot().Stats.Waiting == 0 {
		time.Sleep(time.Millisecond)
	}

	fmt.Println("overtook:", records.TryPut("ping"))
	fmt.Println(records.Take(ctx, 1))
	fmt.Println(records.Take(ctx, 3))
	// Output:
	// overtook: false
	// [header] <nil>
	// [begin update commit] <nil>
}
