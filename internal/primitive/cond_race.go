//go:build !explore && race

package primitive

import (
	"sync"
	"sync/atomic"
)

// A Cond shows the race detector that a Signal synchronizes before the Wait that it
// ends. The memory model says so, but the detector sees only the edges of the Locker,
// and a call that was served does not lock again.
type Cond struct {
	sync.Cond
	signals atomic.Uint32
}

// Signal is sync.Cond.Signal.
func (c *Cond) Signal() {
	c.signals.Add(1)
	c.Cond.Signal()
}

// Wait is sync.Cond.Wait.
func (c *Cond) Wait() {
	c.Cond.Wait()
	c.signals.Load()
}
