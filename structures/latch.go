package structures

import (
	"context"
	"fmt"
	"sync"
	"sync/atomic"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/internal/errs"
)

// A Latch opens for good when it has been counted down to zero. It is a
// [sync.WaitGroup] with a fixed count whose wait can be cancelled or selected
// on. Make one with [NewLatch].
type Latch struct {
	count atomic.Int64 // outside the monitor, which only the last CountDown enters
	m     autosynch.Monitor[latchState]
	once  sync.Once // for prepare
	wait  *autosynch.Line[latchState, struct{}]
}

// A latchState points to the count from the first wait until the latch is open.
type latchState struct{ count *atomic.Int64 }

func (s *latchState) isOpen() bool { return s.count == nil }

func (s *latchState) describe() string {
	return fmt.Sprintf("waits for the latch to open; %d to count down", s.count.Load())
}

var (
	latchOpen = autosynch.Eq((*latchState).isOpen).
			Described(func(s *latchState, _ bool) string { return s.describe() }).Is(true)

	latchWait = autosynch.Operation[latchState, struct{}]{
		Guard:    func(s *latchState, _ *struct{}) bool { return s.isOpen() },
		Describe: func(s *latchState, _, _ *struct{}) string { return s.describe() },
	}
)

// NewLatch returns a latch that opens after n calls of CountDown. It panics if n
// is negative.
func NewLatch(n int) *Latch {
	mustNotBeNegative(n, "latch count")
	l := new(Latch)
	l.count.Store(int64(n))
	return l
}

// prepare shuts the monitor's side of the latch, unless the count is used up. It reads the
// count inside the monitor, so a last CountDown that it misses has yet to enter and open it.
func (l *Latch) prepare() {
	l.wait = autosynch.NewLine(&l.m, latchWait)
	l.m.Do(func(s *latchState) {
		if l.count.Load() > 0 {
			s.count = &l.count
		}
	})
}

// CountDown lowers the count by one. It panics if the latch is already open.
func (l *Latch) CountDown() {
	left := l.count.Add(-1)
	if left <= 0 {
		l.m.Do(func(s *latchState) { s.count = nil })
	}
	if left < 0 {
		panic("structures: latch counted down below zero")
	}
}

// Wait waits until the latch is open.
func (l *Latch) Wait(ctx context.Context) error {
	errs.MustBeContext(ctx, "structures")
	l.once.Do(l.prepare)
	_, err := l.wait.Do(ctx, struct{}{})
	return err
}

// Notify is [Latch.Wait] for a select statement. It returns a channel that is
// closed when the latch opens. If ctx ends first, the request is withdrawn and
// the channel is never closed.
func (l *Latch) Notify(ctx context.Context) <-chan struct{} {
	errs.MustBeContext(ctx, "structures")
	l.once.Do(l.prepare)
	return l.m.Notify(ctx, latchOpen)
}

// Snapshot describes the blocked calls, as [autosynch.Monitor.Snapshot] does.
func (l *Latch) Snapshot() autosynch.Snapshot { return l.m.Snapshot() }
