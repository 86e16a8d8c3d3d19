package contract

import (
	"context"
	"sync/atomic"
)

// A tripwire is a context that ends at a chosen call of Err, which puts a
// cancellation at an exact point inside a blocking call.
type tripwire struct {
	context.Context
	cancel context.CancelFunc

	checksLeft atomic.Int32
	endNext    atomic.Bool
}

func newTripwire() *tripwire {
	c := new(tripwire)
	c.Context, c.cancel = context.WithCancel(context.Background())
	return c
}

// endAfterCheck ends the context just after the nth call of Err has found it live.
func (c *tripwire) endAfterCheck(n int) { c.checksLeft.Store(int32(n)) }

// endAtNextCheck ends the context just before the next call of Err.
func (c *tripwire) endAtNextCheck() { c.endNext.Store(true) }

func (c *tripwire) Err() error {
	if c.endNext.Load() {
		c.cancel()
	}
	if c.checksLeft.Add(-1) == 0 {
		defer c.cancel()
	}
	return c.Context.Err()
}
