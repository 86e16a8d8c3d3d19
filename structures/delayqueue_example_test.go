package structures_test

import (
	"context"
	"fmt"
	"time"

	"github.com/autosynch/monitors/structures"
)

// A delivery that fails is put back for twice as long each time, and the worker
// is free for others meanwhile.
func ExampleDelayQueue() {
	type delivery struct {
		to       string
		failures int
	}
	send := func(d delivery) bool { return d.to == "steady" || d.failures == 3 }

	// A worker that puts back must not wait for room that only it can make.
	pending := structures.NewDelayQueue[delivery](structures.Unbounded)
	pending.TryPut(delivery{to: "flaky"}, time.Now())
	pending.TryPut(delivery{to: "steady"}, time.Now())

	for d := range pending.All(context.Background()) {
		if send(d) {
			fmt.Println(d.to, "delivered")
		} else {
			backOff := time.Millisecond << d.failures
			fmt.Println(d.to, "failed; again in", backOff)
			pending.TryPut(delivery{d.to, d.failures + 1}, time.Now().Add(backOff))
		}
		if pending.Len() == 0 {
			pending.Close()
		}
	}
	// Output:
	// flaky failed; again in 1ms
	// steady delivered
	// flaky failed; again in 2ms
	// flaky failed; again in 4ms
	// flaky delivered
}

// At shutdown, each retry gets a last attempt now, and not in some minutes.
func ExampleDelayQueue_FlushAndClose() {
	retries := structures.NewDelayQueue[string](structures.Unbounded)
	retries.TryPut("invoice", time.Now().Add(10*time.Minute))
	retries.TryPut("receipt", time.Now().Add(time.Minute))

	retries.FlushAndClose()
	for mail := range retries.All(context.Background()) {
		fmt.Println("sending", mail)
	}
	// Output:
	// sending receipt
	// sending invoice
}
