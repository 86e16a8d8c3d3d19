package engine

import (
	"context"

	"github.com/autosynch/monitors/internal/container"
	"github.com/autosynch/monitors/internal/formula"
	"github.com/autosynch/monitors/internal/index"
	"github.com/autosynch/monitors/internal/park"
	"github.com/autosynch/monitors/internal/snapshot"
)

// A call is a blocked operation, which whoever makes it due carries out. Its owner
// does not lock the monitor again. The lock protects it until the owner is woken, and
// from then on it is the owner's alone.
type call struct {
	node      container.Node[call]
	operation operation
	arrival   index.Arrival
	queue     *queue // nil once it has left
	asleep    bool
	gaveUp    bool // its context has ended, and it was not committed
	park.Parker

	filed   *index.Waiter  // kept for the next call; in the index if the queue is indexed
	failure *index.Failure // the panic that the owner is to raise
	trace   *snapshot.Trace
	err     error
	_       [8]byte // fills three cache lines, with a value of one word
}

func (c *call) traced() *snapshot.Trace {
	if c.trace == nil {
		c.trace = new(snapshot.Trace)
	}
	return c.trace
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
	c.queue, c.arrival, c.asleep = l, m.arrive(), true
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
		m.beginTrace(c.traced())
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

// awaitOrGiveUp unlocks the monitor, and sleeps until c has been settled. The lock
// decides the race between a leaver and the end of the context: whoever has it first
// takes c out of its queue.
func (m *core) awaitOrGiveUp(c *call) {
	if c.Park() {
		return
	}
	m.reenter()
	if c.queue != nil && c.hasGivenUp() {
		m.settleOwn(c)
		m.relayFor(c)
	}
	c.IgnoreDone() // It is settled or committed, so its wake-up is bound to come.
	c.Park()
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
	c.gaveUp, c.err = false, nil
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

// dueInLine returns the oldest call that is first in a queue, arrived before the
// given one, and is due or has a guard that panics. sure is set if it is due.
func (m *core) dueInLine(before index.Arrival) (found *call, sure bool) {
	var asked *call
	defer func() {
		if asked != nil {
			_ = recover() // serve asks again.
			found, sure = asked, false
			if older, isSure := m.dueInLine(asked.arrival); older != nil {
				found, sure = older, isSure
			}
		}
	}()
	for n := m.waits.queues.Head; n != nil; n = n.Next {
		if first := n.Owner.calls.Head.Owner; first.arrival < before {
			asked = first
			if first.operation.isDue(&m.tally) || first.gaveUp {
				found, sure, before = first, true, first.arrival
			}
		}
	}
	asked = nil
	return found, sure
}

// evaluate reports whether c is due. Unless its queue is indexed, c is first.
func (m *core) evaluate(c *call) (due bool, f *index.Failure) {
	if c.queue.indexed {
		return m.waits.waiters.Evaluate(c.filed)
	}
	f = failureOf(func() { due = c.operation.isDue(&m.tally) })
	return due, f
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
	m.settled.PushBack(&c.node, c)
	switch {
	case c.gaveUp:
		q.cancellations++
	case c.asleep:
		m.wakeups++
	default:
		q.spared++
	}
	returned := false
	defer func() {
		if !returned {
			c.failure = failure(recover())
		}
		m.held = true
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

// relayFor is the relay of the goroutine that is about to sleep as c. If it settles
// c, unlocking wakes that goroutine like any other.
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
	c.asleep = false
	m.relay()
	c.asleep = true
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
