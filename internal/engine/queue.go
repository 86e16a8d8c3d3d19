package engine

import (
	"github.com/autosynch/monitors/internal/formula"
	"github.com/autosynch/monitors/internal/index"
)

// A queue is the calls of one line, in order. Unless it is indexed, only the first
// can be due, and the queue is in core.queues while there is one.
//
// Calls and queues link to each other directly. A container.List would double the
// loads between an exit and a guard, and each has to wait for the one before.
type queue struct {
	calls   callList
	length  int
	next    *queue // in core.queues
	indexed bool
}

// A callList is linked through the calls' own prev and next.
type callList struct{ first, last *call }

func (l *callList) pushBack(c *call) {
	c.prev = l.last
	if l.last == nil {
		l.first = c
	} else {
		l.last.next = c
	}
	l.last = c
}

func (l *callList) remove(c *call) {
	if c.prev == nil {
		l.first = c.next
	} else {
		c.prev.next = c.next
	}
	if c.next == nil {
		l.last = c.prev
	} else {
		c.next.prev = c.prev
	}
	c.prev, c.next = nil, nil
}

func (l *callList) moveToFront(c *call) {
	if c != l.first {
		l.remove(c)
		c.next, l.first.prev = l.first, c
		l.first = c
	}
}

// join puts c at the back of l. If l is indexed, c waits for p.
func (m *core) join(l *queue, c *call, p formula.Formula, done <-chan struct{}) {
	m.serving = true
	c.queue, c.arrival, c.asleep = l, m.arrive(), true
	l.calls.pushBack(c)
	l.length++
	switch {
	case l.indexed:
		if c.filed == nil {
			c.filed = &index.Waiter{Owner: c}
		}
		m.waits.waiters.Add(c.filed, p, c.arrival)
	case l.length == 1:
		l.next, m.queues = m.queues, l
	}
	c.Prepare((*sleeper)(m), done)
	if m.traces() {
		m.beginTrace(c.traced())
	}
}

// remove takes c out of its queue.
func (m *core) remove(c *call) {
	l := c.queue
	c.queue = nil
	l.calls.remove(c)
	l.length--
	switch {
	case l.indexed:
		m.waits.waiters.Remove(c.filed)
	case l.length == 0:
		link := &m.queues
		for *link != l {
			link = &(*link).next
		}
		*link, l.next = l.next, nil
	}
}
