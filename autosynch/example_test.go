package autosynch_test

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/autosynch/monitors/autosynch"
)

func Example() {
	type stock struct {
		items  int
		closed bool
	}
	items := autosynch.Threshold(func(s *stock) int { return s.items })
	closed := autosynch.Func(func(s *stock) bool { return s.closed })

	var m autosynch.Monitor[stock]
	go m.Do(func(s *stock) { s.items += 48 }) // No Signal, no Broadcast.

	err := m.When(context.Background(), items.AtLeast(32).Or(closed), func(s *stock) {
		fmt.Println("found", s.items)
	})
	fmt.Println(err)
	// Output:
	// found 48
	// <nil>
}

func ExampleMonitor() {
	ready := autosynch.Func(func(ready *bool) bool { return *ready })
	var m autosynch.Monitor[bool]

	ctx, cancel := context.WithTimeout(context.Background(), time.Millisecond)
	defer cancel()
	fmt.Println(m.When(ctx, ready, func(*bool) { fmt.Println("not reached") }))
	// Output: context deadline exceeded
}

func ExampleMonitor_EnterWhen() {
	length := autosynch.Threshold(func(stack *[]string) int { return len(*stack) })
	var m autosynch.Monitor[[]string]
	go m.Do(func(stack *[]string) { *stack = append(*stack, "job") })

	stack, err := m.EnterWhen(context.Background(), length.Above(0))
	if err != nil {
		return
	}
	defer m.Exit()
	fmt.Println(*stack)
	// Output: [job]
}

func ExampleMonitor_WaitUntil() {
	type desk struct{ asked, answered int }
	asked := autosynch.Threshold(func(d *desk) int { return d.asked })
	answered := autosynch.Threshold(func(d *desk) int { return d.answered })
	ctx := context.Background()

	var m autosynch.Monitor[desk]
	go func() { _ = m.When(ctx, asked.Above(0), func(d *desk) { d.answered = d.asked }) }()

	m.Do(func(d *desk) {
		d.asked++
		err := m.WaitUntil(ctx, answered.AtLeast(d.asked))
		fmt.Println(d.answered, err)
	})
	// Output: 1 <nil>
}

func ExampleMonitor_Notify() {
	phase := autosynch.Eq(func(phase *string) string { return *phase })
	var m autosynch.Monitor[string]

	ctx, cancel := context.WithCancel(context.Background())
	defer cancel() // Withdraws the request that did not fire.
	draining, failed := m.Notify(ctx, phase.Is("draining")), m.Notify(ctx, phase.Is("failed"))

	m.Do(func(phase *string) { *phase = "draining" })
	m.Do(func(phase *string) { *phase = "stopped" })

	select {
	case <-draining:
		fmt.Println("it was draining, however briefly")
	case <-failed:
		fmt.Println("it failed")
	}
	// Output: it was draining, however briefly
}

func ExampleEqExpr() {
	turn := autosynch.Eq(func(turn *int) int { return *turn })
	var m autosynch.Monitor[int]

	var wg sync.WaitGroup
	for _, mine := range []int{2, 0, 1} {
		wg.Go(func() {
			_ = m.When(context.Background(), turn.Is(mine), func(turn *int) {
				fmt.Println("turn", mine)
				*turn++
			})
		})
	}
	wg.Wait()
	// Output:
	// turn 0
	// turn 1
	// turn 2
}

func ExampleThresholdExpr() {
	type tank struct{ litres, capacity float64 }
	// litres+n <= capacity, with the local n moved to the key side.
	room := autosynch.Threshold(func(t *tank) float64 { return t.capacity - t.litres })
	m := autosynch.New(tank{litres: 9, capacity: 10})

	go m.Do(func(t *tank) { t.litres -= 4 })
	_ = m.When(context.Background(), room.AtLeast(2.5), func(t *tank) {
		t.litres += 2.5
		fmt.Println(t.litres)
	})
	// Output: 7.5
}

func ExamplePredicate() {
	type door struct {
		queue  []string
		paused bool
	}
	length := autosynch.Threshold(func(d *door) int { return len(d.queue) })
	first := autosynch.Eq(func(d *door) string { return d.queue[0] })
	paused := autosynch.Func(func(d *door) bool { return d.paused })

	// As in Go, the left side keeps queue[0] from panicking.
	backupIsNext := length.Above(0).And(first.Is("backup")).And(paused.Not())

	var m autosynch.Monitor[door]
	fmt.Println(m.TryWhen(backupIsNext, func(*door) {}))
	m.Do(func(d *door) { d.queue = append(d.queue, "backup") })
	fmt.Println(m.TryWhen(backupIsNext, func(*door) {}))
	// Output:
	// false
	// true
}

func ExampleTable() {
	var m autosynch.Monitor[autosynch.Table[string, int]]
	m.Do(func(stock *autosynch.Table[string, int]) {
		stock.Set("bolts", stock.Get("bolts")+5)
		fmt.Println(stock.Get("bolts"), stock.Get("nuts"), stock.Len())
	})
	// Output: 5 0 1
}

func ExampleEqTableExpr() {
	type jobs struct{ status autosynch.Table[int, string] }
	status := autosynch.EqTable(func(j *jobs) *autosynch.Table[int, string] { return &j.status })
	var m autosynch.Monitor[jobs]

	go func() {
		m.Do(func(j *jobs) { j.status.Set(3, "done") }) // Costs nothing for those who wait on job 7.
		m.Do(func(j *jobs) { j.status.Set(7, "failed") })
	}()

	job := status.At(7)
	_ = m.When(context.Background(), job.Is("done").Or(job.Is("failed")), func(j *jobs) {
		fmt.Println(j.status.Get(7))
	})
	// Output: failed
}

func ExampleThresholdTableExpr() {
	type connection struct {
		window  int
		streams autosynch.Table[uint32, int]
	}
	shared := autosynch.Threshold(func(c *connection) int { return c.window })
	own := autosynch.ThresholdTable(func(c *connection) *autosynch.Table[uint32, int] { return &c.streams })
	m := autosynch.New(connection{window: 100})

	go m.Do(func(c *connection) { c.streams.Set(5, 30) })
	_ = m.When(context.Background(), own.At(5).Above(0).And(shared.Above(0)), func(c *connection) {
		fmt.Println("stream 5 may send", min(c.window, c.streams.Get(5)))
	})
	// Output: stream 5 may send 30
}

func ExampleOption() {
	m := autosynch.New(10, autosynch.WithName("account"), autosynch.WithInvariant(func(balance *int) error {
		if *balance < 0 {
			return errors.New("overdrawn")
		}
		return nil
	}))

	defer func() { fmt.Println(recover()) }()
	m.Do(func(balance *int) { *balance -= 11 })
	// Output: autosynch: invariant of monitor "account" broken: overdrawn
}

func ExampleStats() {
	count := autosynch.Threshold(func(n *int) int { return *n })
	var m autosynch.Monitor[int]
	for goal := range 1000 {
		m.Notify(context.Background(), count.Above(goal))
	}

	before := m.Stats()
	m.Do(func(n *int) { *n++ })
	after := m.Stats()
	fmt.Println("woken:", after.Wakeups-before.Wakeups)
	fmt.Println("evaluations:", after.Evaluations-before.Evaluations)
	fmt.Println("still waiting:", after.Waiting)
	// Output:
	// woken: 1
	// evaluations: 1
	// still waiting: 999
}

func ExampleSnapshot() {
	count := autosynch.Threshold(func(n *int) int { return *n }).Named("count")
	m := autosynch.New(12, autosynch.WithName("stock"))
	m.Notify(context.Background(), count.AtLeast(48))

	snapshot := m.Snapshot() // Printing it gives a line for each waiter.
	fmt.Println(snapshot.Name, "has", len(snapshot.Waiters), "waiting")
	// Output: stock has 1 waiting
}

func ExampleWaiterInfo() {
	count := autosynch.Threshold(func(n *int) int { return *n }).Named("count")
	negative := autosynch.Func(func(n *int) bool { return *n < 0 }).Named("negative")
	m := autosynch.New(12)
	m.Notify(context.Background(), count.AtLeast(48).Or(negative))

	w := m.Snapshot().Waiters[0]
	fmt.Printf("%s\n%q\n", w.Predicate, w.Values)
	// Output:
	// count >= 48 || negative
	// ["count = 12" "negative = false"]
}
