package engine

import (
	"context"

	"github.com/autosynch/monitors/internal/container"
	"github.com/autosynch/monitors/internal/formula"
	"github.com/autosynch/monitors/internal/index"
	"github.com/autosynch/monitors/internal/park"
	"github.com/autosynch/monitors/internal/primitive"
	"github.com/autosynch/monitors/internal/snapshot"
)

// A call is a blocked operation, which whoever makes it due carries out. Its owner
// does not lock the monitor again. The lock protects it until over is set, and from
// then on it is the owner's alone.
type call struct {
	node      container.Node[call]
	queue     *queue // nil once it has left
	operation operation
	arrival   index.Arrival
	filed     *index.Waiter // kept for the next call; in the index if the queue is indexed
	over      primitive.Uint32
	asleep    bool
	gaveUp    bool // its context has ended, and it was not committed
	err       error
	failure   *index.Failure // the panic that the owner is to raise

	park.Parker
	snapshot.Trace
}

// An operation is the functions and the record of one call, with their types erased.
type operation interface {
	isDue(*formula.Tally) bool
	isCommitted() bool
	run() error
	cancel()
	describe() string
}

// A queue is the calls of one line, in order. Unless it is indexed, only the first
// can be due, and the queue is in waits.queues while there is one.
type queue struct {
	calls   container.List[call]
	length  int
	node    container.Node[queue]
	indexed bool
}

// join puts c at the back of l. If l is indexed, c waits for p.
func (m *core) join(l *queue, c *call, p formula.Formula, done <-chan struct{}) {
	q := m.waits
	q.serving = true
	c.queue, c.arrival = l, q.arrive()
	l.calls.PushBack(&c.node, c)
	l.length++
	switch {
	case l.indexed:
		if c.filed == nil {
			c.filed = &index.Waiter{Owner: c}
		}
		q.waiters.Add(c.filed, p, c.arrival)
	case l.length == 1:
		q.queues.PushBack(&l.node, l)
	}
	c.Prepare((*sleeper)(m), done)
	if m.traces() {
		m.beginTrace(&c.Trace)
	}
}

func (q *waits) remove(c *call) {
	l := c.queue
	c.queue = nil
	l.calls.Remove(&c.node)
	l.length--
	switch {
	case l.indexed:
		q.waiters.Remove(c.filed)
	case l.length == 0:
		q.queues.Remove(&l.node)
	}
}

// await unlocks the monitor, and sleeps until c is over. The lock settles the race
// between a leaver and the end of the context: whoever has it first removes c.
func (m *core) await(c *call, relay bool) {
	for {
		if relay {
			m.relayFor(c)
		}
		c.asleep = true
		c.Park() // If the relay has ended c, unlocking wakes it.
		if c.over.Load() != 0 {
			return
		}
		m.reenter()
		relay = c.queue != nil && c.hasGivenUp()
		if relay {
			m.settleOwn(c)
		}
		c.IgnoreDone() // It is over or committed, so a wake-up is bound to come.
	}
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
	c.over.Store(0)
	c.asleep, c.gaveUp, c.err = false, false, nil
	if !c.IsZero() {
		c.Trace = snapshot.Trace{}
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

// dueInLine returns the oldest call that is first in a queue, arrived before the
// given one, and is due or has a guard that panics. sure is set if it is due.
func (m *core) dueInLine(before index.Arrival) (found *call, sure bool) {
	for n := m.waits.queues.Head; n != nil; n = n.Next {
		first := n.Owner.calls.Head.Owner
		if first.arrival >= before {
			continue
		}
		if due, f := m.evaluate(first); due || f != nil || first.gaveUp {
			found, sure, before = first, due, first.arrival
		}
	}
	return found, sure
}

// evaluate reports whether c is due. Unless its queue is indexed, c is first.
func (m *core) evaluate(c *call) (due bool, f *index.Failure) {
	if c.queue.indexed {
		return m.waits.waiters.Evaluate(c.filed)
	}
	returned := false
	defer func() {
		if !returned {
			f = &index.Failure{Value: recover()}
		}
	}()
	due = c.operation.isDue(&m.tally)
	returned = true
	return due, nil
}

// serve deals with c, which a search has found.
func (m *core) serve(c *call, sure bool) {
	if c.hasGivenUp() {
		m.settle(c, false)
		return
	}
	if !sure {
		sure, c.failure = m.evaluate(c)
	}
	if sure || c.failure != nil { // Time may have made it false again.
		m.settle(c, sure)
	}
}

// settle ends c: it takes it out of its queue, runs its body or else its Cancel,
// and has it woken. A panic is kept for the owner.
func (m *core) settle(c *call, due bool) {
	q := m.waits
	q.remove(c)
	q.wakeList.Add(c.Waker())
	switch {
	case c.gaveUp:
		q.stats.Cancellations++
	case c.asleep:
		q.stats.Wakeups++
	default:
		q.stats.Waits-- // It did not have to wait after all.
	}
	returned := false
	defer func() {
		if !returned {
			c.failure = failure(recover())
		}
		m.held = true
		c.over.Store(1)
	}()
	m.held = false // A body can neither wait nor leave.
	if due {
		c.err = c.operation.run()
	} else {
		c.operation.cancel()
	}
	if m.checks != nil {
		m.checkInvariants()
	}
	returned = true
}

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

// A body that calls runtime.Goexit, as testing.T.FailNow does, ends the goroutine
// that runs it. The next three functions then still leave the monitor.

func (m *core) relayDespiteGoexit() {
	returned := false
	defer func() {
		if !returned {
			m.leave()
		}
	}()
	m.relay()
	returned = true
}

// relayFor is the relay of the goroutine that is about to sleep as c.
func (m *core) relayFor(c *call) {
	returned := false
	defer func() {
		if returned {
			return
		}
		if c.queue != nil {
			m.settleOwn(c)
		}
		m.leave()
	}()
	m.relay()
	returned = true
}

// settleOwn withdraws the caller's own call.
func (m *core) settleOwn(c *call) {
	returned := false
	defer func() {
		if !returned {
			m.leave()
		}
	}()
	m.settle(c, false)
	returned = true
}
