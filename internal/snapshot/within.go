package snapshot

import (
	"cmp"
	"context"
	"sync"
	"sync/atomic"

	"github.com/autosynch/monitors/internal/check"
	"github.com/autosynch/monitors/internal/errs"
)

// Entering cannot be cancelled, so a snapshot with a deadline is taken by another
// goroutine. There is at most one for each source, however many callers give up.
var attempts = struct {
	sync.Mutex
	bySource map[any]any // each an *attempt[T]
}{bySource: make(map[any]any)}

type attempt[T any] struct {
	goroutine atomic.Pointer[check.Goroutine] // known only under the build tag
	done      chan struct{}
	result    T
	failure   any // the value of a panic
}

// Within returns the result of take, which snapshots source, and repeats its
// panic. If ctx ends first, it returns the holders of the lock that take is blocked
// on, as far as they are known.
func Within[P comparable, T any](ctx context.Context, source P, take func() T) (result T, holders []string, err error) {
	errs.MustBeContext(ctx, "autosynch")
	for err = ctx.Err(); err == nil; err = ctx.Err() {
		a, own := attemptOn(source, take)
		select {
		case <-a.done:
		case <-ctx.Done():
			if g := a.goroutine.Load(); g != nil {
				holders = check.Blockers(*g)
			}
			return result, holders, ctx.Err()
		}
		// Another caller's attempt may have looked before this call began.
		if !own {
			continue
		}
		if a.failure != nil {
			panic(a.failure)
		}
		return a.result, nil, nil
	}
	return result, nil, err
}

func attemptOn[P comparable, T any](source P, take func() T) (a *attempt[T], own bool) {
	attempts.Lock()
	defer attempts.Unlock()
	if a, ok := attempts.bySource[source].(*attempt[T]); ok {
		return a, false
	}
	a = &attempt[T]{done: make(chan struct{})}
	attempts.bySource[source] = a
	go func() {
		returned := false
		defer func() {
			if !returned {
				a.failure = cmp.Or[any](recover(), "autosynch: Snapshot called runtime.Goexit or panic(nil)")
			}
			attempts.Lock()
			defer attempts.Unlock()
			delete(attempts.bySource, source)
			close(a.done)
		}()
		if check.All {
			self := check.Self()
			a.goroutine.Store(&self)
		}
		a.result, returned = take(), true
	}()
	return a, true
}
