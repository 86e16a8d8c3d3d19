package structures

import (
	"context"
	"fmt"
	"sync"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/internal/errs"
)

// A Latch opens for good when it has been counted down to zero. It is a
// [sync.WaitGroup] with a fixed count whose wait can be cancelled or selected
// on. Make one with [NewLatch].
type Latch struct {
	m    autosynch.Monitor[int]
	once sync.Once // makes the line: many a latch is open before anybody waits
	wait *autosynch.Line[int, struct{}]
}

var (
	latchOpen = autosynch.Eq(func(count *int) int { return *count }).
			Described(func(count *int, _ int) string { return describeLatch(count) }).Is(0)

	latchWait = autosynch.Operation[int, struct{}]{
		Guard:    func(count *int, _ *struct{}) bool { return *count == 0 },
		Body:     func(*int, *struct{}) error { return nil },
		Describe: func(count *int, _, _ *struct{}) string { return describeLatch(count) },
	}
)

func describeLatch(count *int) string {
	return fmt.Sprintf("waits for the latch to open; %d to count down", *count)
}

// NewLatch returns a latch that opens after n calls of CountDown. It panics if n
// is negative.
func NewLatch(n int) *Latch {
	mustNotBeNegative(n, "latch count")
	l := new(Latch)
	l.m.Do(func(count *int) { *count = n })
	return l
}

// CountDown lowers the count by one. It panics if the latch is already open.
func (l *Latch) CountDown() {
	l.m.Do(func(count *int) {
		if *count == 0 {
			panic("structures: latch counted down below zero")
		}
		*count--
	})
}

// Wait waits until the latch is open.
func (l *Latch) Wait(ctx context.Context) error {
	errs.MustBeContext(ctx, "structures")
	l.once.Do(func() { l.wait = autosynch.NewLine(&l.m, latchWait) })
	_, err := l.wait.Do(ctx, struct{}{})
	return err
}

// Notify is [Latch.Wait] for a select statement. It returns a channel that is
// closed when the latch opens. If ctx ends first, the request is withdrawn and
// the channel is never closed.
func (l *Latch) Notify(ctx context.Context) <-chan struct{} {
	errs.MustBeContext(ctx, "structures")
	return l.m.Notify(ctx, latchOpen)
}

// Snapshot describes the blocked calls, as [autosynch.Monitor.Snapshot] does.
func (l *Latch) Snapshot() autosynch.Snapshot { return l.m.Snapshot() }
