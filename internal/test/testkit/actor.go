package testkit

import (
	"context"
	"math/rand/v2"
	"runtime"
	"sync"
	"time"
)

// An Actor is one goroutine of a stress test in a synctest bubble. Its pauses
// and deadlines are drawn from a few ticks of the fake clock, so they often fall
// on the same instant, and a cancellation then really races with a wake-up.
type Actor struct {
	*rand.Rand
	ID int
}

// RunActors runs f in n goroutines, and returns when all have finished.
func RunActors(n int, seed uint64, f func(*Actor)) {
	var wg sync.WaitGroup
	for id := range n {
		wg.Go(func() { f(&Actor{rand.New(rand.NewPCG(seed, uint64(id))), id}) })
	}
	wg.Wait()
}

// Pause lets other goroutines run, and sometimes lets time pass.
func (a *Actor) Pause() {
	runtime.Gosched()
	time.Sleep(time.Duration(a.IntN(3)))
}

// Briefly calls f with a context that ends soon, or is done already.
func (a *Actor) Briefly(f func(context.Context) error) error {
	ctx, cancel := context.WithTimeout(context.Background(), time.Duration(a.IntN(6)))
	defer cancel()
	return f(ctx)
}

// Attempt is Briefly half of the time. Otherwise the context never ends, so a
// lost wake-up deadlocks the bubble.
func (a *Actor) Attempt(f func(context.Context) error) error {
	if a.IntN(2) == 0 {
		return f(context.Background())
	}
	return a.Briefly(f)
}

// Persist repeats Attempt until f does not time out, and returns its result.
func (a *Actor) Persist(f func(context.Context) error) error {
	for {
		if err := a.Attempt(f); err != context.DeadlineExceeded { //nolint:errorlint // The context's error is promised unwrapped.
			return err
		}
	}
}
