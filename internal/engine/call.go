package engine

import (
	"context"

	"github.com/autosynch/monitors/internal/index"
	"github.com/autosynch/monitors/internal/park"
	"github.com/autosynch/monitors/internal/snapshot"
)

// A call is a blocked operation, which whoever makes it due carries out. Its owner
// does not lock the monitor again. The lock protects it until the owner is woken, and
// from then on it is the owner's alone.
//
// With a value of one word, a record fills three cache lines. The first is written only for
// cancellation and failure, the second is for waking, and a search needs only the third.
type call struct {
	filed   *index.Waiter  // kept for the next call; in the index if the queue is indexed
	failure *index.Failure // the panic that the owner is to raise
	trace   *snapshot.Trace
	err     error
	_       [8]byte

	park.Parker
	queue *queue // nil once it has left

	asleep     bool
	gaveUp     bool // it is to be withdrawn, as when its context has ended
	suspect    bool // its guard has panicked, and is to be asked again in its turn
	arrival    index.Arrival
	prev, next *call
	operation  operation
}

func (c *call) traced() *snapshot.Trace {
	if c.trace == nil {
		c.trace = new(snapshot.Trace)
	}
	return c.trace
}

// An operation is the functions and the record of one call, with their types erased.
type operation interface {
	isDue() bool
	isCommitted() bool
	run() error
	cancel()
	describe() string
}

// awaitOrGiveUp unlocks the monitor, and sleeps until c has been settled. The lock
// decides the race between a leaver and the end of the context: whoever has it first
// takes c out of its queue.
func (m *core) awaitOrGiveUp(c *call) {
	if c.Park() {
		return
	}
	m.reenter()
	if c.queue != nil {
		m.giveUp(c)
	}
	c.IgnoreDone() // It is settled or committed, so its wake-up is bound to come.
	c.Park()
}

// giveUp withdraws the caller's own call, unless it is committed.
func (m *core) giveUp(c *call) {
	returned := false
	defer func() {
		if !returned {
			m.leaveAfterGoexit(c)
		}
	}()
	if c.hasGivenUp() {
		m.settleOwn(c)
		m.relay()
	}
	returned = true
}

// outcome returns the error of c, which is over, or raises its panic.
func (c *call) outcome(ctx context.Context) error {
	switch {
	case c.failure != nil:
		panic(c.failure.Value)
	case c.gaveUp:
		return ctx.Err()
	}
	return c.err
}

// reset readies c, which is over and has not failed, for use again.
func (c *call) reset() {
	c.Reset()
	c.Prepare(nil, nil) // A pooled record must not keep its monitor alive.
	c.gaveUp, c.suspect = false, false
	c.prev, c.next = nil, nil
	if c.err != nil {
		c.err = nil
	}
	if c.trace != nil {
		*c.trace = snapshot.Trace{}
	}
}

// hasGivenUp reports whether c is to be withdrawn. Once true, it stays so.
func (c *call) hasGivenUp() bool {
	if c.Cancellable() && !c.gaveUp {
		c.checkContext()
	}
	return c.gaveUp
}

func (c *call) checkContext() {
	if !c.Cancelled() {
		return
	}
	committed := false
	c.failure = failureOf(func() { committed = c.operation.isCommitted() })
	c.gaveUp = !committed
}

// confirm reports whether c, which a search was not sure of, is due or has now failed.
// Time, or an older call, may have made its condition false again.
func (m *core) confirm(c *call) bool {
	if !c.queue.indexed {
		due := m.counted(c.operation.isDue())
		c.suspect = false
		return due
	}
	holds, f := m.waits.waiters.Evaluate(c.filed)
	if f != nil {
		c.fail(f)
	}
	return holds || f != nil
}

// settle ends c: it takes it out of its queue, runs its body or, if it has given up,
// its Cancel, and has it woken.
func (m *core) settle(c *call) {
	m.remove(c)
	m.settled.pushBack(c)
	switch {
	case c.gaveUp && c.failure == nil:
		m.waits.cancellations++
	case c.asleep:
		m.wakeups++
	default:
		m.waits.spared++
	}
	m.held = false // A body can neither wait nor leave.
	if c.gaveUp {
		c.operation.cancel()
	} else if err := c.operation.run(); err != nil {
		c.err = err
	}
	if m.checks != nil {
		m.checkInvariants()
	}
	m.held = true
}

// blame deals with a panic in a function of c. A guard has a second chance, since
// an older call, or the end of the context, may come first.
func (c *call) blame(f *index.Failure) {
	if c.queue != nil && !c.suspect {
		c.suspect = true
	} else {
		c.fail(f)
	}
}

// fail has c give up, if it is still in line, and raise f.
func (c *call) fail(f *index.Failure) { c.failure, c.gaveUp = f, true }

// failureOf returns the panic of f, or nil.
func failureOf(f func()) (caught *index.Failure) {
	returned := false
	defer func() {
		if !returned {
			caught = failure(recover())
		}
	}()
	f()
	returned = true
	return nil
}

func failure(recovered any) *index.Failure {
	if recovered == nil {
		recovered = "autosynch: a served action called runtime.Goexit or panic(nil)"
	}
	return &index.Failure{Value: recovered}
}

// relayFor is the relay of the goroutine that is about to sleep as c. If it settles
// c, unlocking wakes that goroutine like any other.
func (m *core) relayFor(c *call) {
	returned := false
	defer func() {
		if !returned {
			m.leaveAfterGoexit(c)
		}
	}()
	c.asleep = false
	m.relay()
	c.asleep = true
	returned = true
}

// leaveAfterGoexit is for the owner of c, whom a function of some call is ending.
func (m *core) leaveAfterGoexit(c *call) {
	defer m.leave()
	if c.queue != nil {
		m.settleOwn(c)
	}
}

// settleOwn takes the caller's own call out of its queue, as one that has given up.
func (m *core) settleOwn(c *call) {
	c.gaveUp = true
	f := failureOf(func() { m.settle(c) })
	if f != nil {
		c.fail(f)
	}
	m.held = true
}
