package cases

import (
	"context"
	"os/exec"
	"sync"
	"time"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/structures"
)

type mailer struct {
	box
	direct, buffered chan int
	jobs             *structures.Queue[int]
	workers          sync.WaitGroup
	logMu            sync.Mutex
}

func newMailer() *mailer { return &mailer{direct: make(chan int), buffered: make(chan int, 1)} }

func backOff()      { time.Sleep(time.Second) }
func slowly(*state) { backOff() }

func (b *mailer) blocksInActions(given chan int) {
	_ = b.m.Serve(ctx, closed, func(s *state) {
		time.Sleep(time.Second)          // want `this can block in time.Sleep, but an action`
		b.direct <- s.n                  // want `can block in a send`
		s.n = <-given                    // want `can block in a receive`
		_ = b.jobs.Put(ctx, s.n)         // want `can block in b.jobs.Put`
		_ = b.other.Observe(ctx, closed) // want `can block in b.other.Observe`
		b.workers.Wait()                 // want `can block in b.workers.Wait`
		_ = exec.Command("").Run()       // want `can block in .*Run`
		backOff()                        // want `can block in time.Sleep`
		for range given {                // want `can block in a receive`
		}
		select { // want `can block in a select`
		case given <- 1:
		case <-ctx.Done():
		}
	})
	_ = b.m.Serve(ctx, closed, slowly) // want `slowly can block in time.Sleep`
}

type sleeper struct{}

func (sleeper) Serve(*state)    { backOff() } // want `can block in time.Sleep`
func (sleeper) Withdraw(*state) {}

func blocksInARequest(ctx context.Context) error {
	m.Enter()
	return m.ExitWhen(ctx, closed, sleeper{})
}

var _ = autosynch.Func(func(*state) bool { backOff(); return true }) // want `can block in time.Sleep, but an expression`

func (b *mailer) doesNotBlockInActions(reply chan int) {
	_ = b.m.Serve(ctx, closed, func(s *state) {
		b.buffered <- s.n
		<-b.buffered
		reply <- s.n // It may have room.
		select {
		case b.direct <- s.n:
		case s.n = <-b.direct:
		default:
		}
		b.jobs.TryPut(s.n)
		b.logMu.Lock()
		b.logMu.Unlock()
		go backOff()
		time.AfterFunc(time.Second, func() { b.direct <- 1 })
	})
	b.m.Do(slowly)
}
