//go:build !explore && race

package primitive

import (
	"sync"
	"sync/atomic"
)

// A Cond shows the race detector that a Signal synchronizes before the Wait that it
// ends. The memory model promises that, but the detector learns of it only when the woken
// goroutine locks the Cond's Locker. A call that another goroutine has served does not
// lock again, so reading its result would be reported as a race. The atomic counter
// gives the detector the missing link.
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
