package workload

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/autosynch/monitors/benchmarks/internal/load"
)

// Ordered names a hand-written mechanism that keeps the order that ours promises,
// where the usual alternative keeps none. It tells the price of the order from the
// price of the library.
//
// All of them have one design. Blocked goroutines are listed under a mutex. Whoever
// makes one's call possible carries it out, and wakes it through a channel of its
// own after unlocking. Nobody is woken in vain, and no wait can be cancelled.
const Ordered = "Ordered"

// An orderedReactor binds the atoms of each element in order of arrival, as h2o.Reactor does.
type orderedReactor struct {
	mu        sync.Mutex
	free      [elements]items // of workers
	molecules uint64
	bonds     []chan uint64 // by worker
}

func newOrderedReactor(n int) reactor {
	return &orderedReactor{free: [...]items{newItems(n), newItems(1)}, bonds: mailboxes[uint64](n + 1)}
}

func (x *orderedReactor) bond(w *load.Worker, element int) uint64 {
	x.mu.Lock()
	x.free[element].Push(w.ID)
	if x.free[hydrogen].Len() < 2 || x.free[oxygen].Len() < 1 {
		x.mu.Unlock()
		return <-x.bonds[w.ID]
	}
	atoms := [...]int{x.free[hydrogen].Pop(), x.free[hydrogen].Pop(), x.free[oxygen].Pop()}
	x.molecules++
	molecule := x.molecules
	x.mu.Unlock()
	for _, id := range atoms {
		if id != w.ID {
			x.bonds[id] <- molecule
		}
	}
	return molecule
}

// An orderedDinner lets a seat eat when it is first in line for both of its forks,
// as philosophers.Table does.
type orderedDinner struct {
	mu     sync.Mutex
	lines  []items // of seats, by fork
	served []chan struct{}
}

func newOrderedDinner(n int) dinner {
	d := &orderedDinner{served: mailboxes[struct{}](n)}
	for range n {
		d.lines = append(d.lines, newItems(2))
	}
	return d
}

func (d *orderedDinner) forks(seat int) [2]*items {
	return [...]*items{&d.lines[seat], &d.lines[rightOf(seat, len(d.lines))]}
}

func (d *orderedDinner) isFirst(seat int) bool {
	forks := d.forks(seat)
	return forks[0].First() == seat && forks[1].First() == seat
}

func (d *orderedDinner) Eat(_ context.Context, seat int, eat func()) error {
	d.mu.Lock()
	for _, line := range d.forks(seat) {
		line.Push(seat)
	}
	first := d.isFirst(seat)
	d.mu.Unlock()
	if !first {
		<-d.served[seat]
	}
	eat()
	next := make([]int, 0, 2)
	d.mu.Lock()
	for _, line := range d.forks(seat) {
		line.Pop()
		if line.Len() > 0 && d.isFirst(line.First()) {
			next = append(next, line.First())
		}
	}
	d.mu.Unlock()
	for _, neighbour := range next {
		d.served[neighbour] <- struct{}{}
	}
	return nil
}

// An orderedParamBuffer serves the oldest call that can be met, as pbuffer does. It has
// a line for each size of take, so a put looks at the heads of at most 128 lines however
// many wait. It has room for one blocked producer.
type orderedParamBuffer struct {
	mu sync.Mutex
	stock
	takes   []blockedTake // by worker
	lines   [largestBatch + 1]struct{ first, last *blockedTake }
	heads   []lineHead // of the lines that are not empty
	tickets int64

	putting []int // the batch of the producer, if it is blocked
	resumed chan struct{}
}

type blockedTake struct {
	ticket int64
	dst    []int
	next   *blockedTake
	served chan bool
}

type lineHead struct {
	size   int
	ticket int64
}

func newOrderedParamBuffer(n int) paramBuffer {
	b := &orderedParamBuffer{stock: newStock(), takes: make([]blockedTake, n), resumed: make(chan struct{}, 1)}
	for i := range b.takes {
		b.takes[i].served = make(chan bool, 1)
	}
	return b
}

func (b *orderedParamBuffer) put(_ *load.Worker, batch []int) {
	b.mu.Lock()
	if b.items.Free() < len(batch) {
		b.putting = batch
		b.mu.Unlock()
		<-b.resumed
		return
	}
	b.items.Write(batch)
	done := make([]*blockedTake, 0, 16)
	for t := b.removeOldest(b.items.Len()); t != nil; t = b.removeOldest(b.items.Len()) {
		b.items.Read(t.dst)
		done = append(done, t)
	}
	b.mu.Unlock()
	for _, t := range done {
		t.served <- true
	}
}

func (b *orderedParamBuffer) take(w *load.Worker, dst []int) bool {
	b.mu.Lock()
	switch {
	case b.tryTake(dst):
		// The producer blocks only on more items than any take wants, so no consumer waits for it.
		resumed := b.resumePut()
		b.mu.Unlock()
		if resumed {
			b.resumed <- struct{}{}
		}
		return true
	case b.closed:
		b.mu.Unlock()
		return false
	default:
		t := &b.takes[w.ID]
		b.enqueue(t, dst)
		b.mu.Unlock()
		return <-t.served
	}
}

// resumePut reports whether the producer was blocked, and its batch has now gone in.
func (b *orderedParamBuffer) resumePut() bool {
	if b.putting == nil || b.items.Free() < len(b.putting) {
		return false
	}
	b.items.Write(b.putting)
	b.putting = nil
	return true
}

func (b *orderedParamBuffer) enqueue(t *blockedTake, dst []int) {
	b.tickets++
	t.ticket, t.dst, t.next = b.tickets, dst, nil
	line := &b.lines[len(dst)]
	if line.first == nil {
		line.first = t
		b.heads = append(b.heads, lineHead{len(dst), t.ticket})
	} else {
		line.last.next = t
	}
	line.last = t
}

// removeOldest returns the oldest take of at most limit items, or nil if there is none.
func (b *orderedParamBuffer) removeOldest(limit int) *blockedTake {
	oldest, ticket := -1, int64(math.MaxInt64)
	for i, head := range b.heads {
		if head.ticket < ticket && head.size <= limit {
			oldest, ticket = i, head.ticket
		}
	}
	if oldest < 0 {
		return nil
	}
	line := &b.lines[b.heads[oldest].size]
	t := line.first
	line.first = t.next
	if t.next != nil {
		b.heads[oldest].ticket = t.next.ticket
	} else {
		b.heads = slices.Delete(b.heads, oldest, oldest+1)
	}
	return t
}

func (b *orderedParamBuffer) Close() {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.closed = true
	for t := b.removeOldest(largestBatch); t != nil; t = b.removeOldest(largestBatch) {
		t.served <- false
	}
}

// An orderedConn gives room to the stream that has waited longest, of those whose
// own window is open, as a monitor does.
type orderedConn struct {
	mu sync.Mutex
	windows
	blocked []int       // streams, oldest first
	served  []chan bool // by stream
}

func newOrderedConn(n int) connection {
	return &orderedConn{windows: newWindows(n), served: mailboxes[bool](n)}
}

func (c *orderedConn) reserve(stream int) bool {
	c.mu.Lock()
	if c.ready(stream) {
		defer c.mu.Unlock()
		return c.take(stream)
	}
	c.blocked = append(c.blocked, stream)
	c.mu.Unlock()
	return <-c.served[stream]
}

func (c *orderedConn) acknowledge(stream int) {
	c.mu.Lock()
	c.add(stream, 1)
	c.serveAndUnlock()
}

func (c *orderedConn) open() {
	c.mu.Lock()
	c.shared = windowFrames
	c.serveAndUnlock()
}

func (c *orderedConn) close() {
	c.mu.Lock()
	c.closed = true
	c.serveAndUnlock()
}

func (c *orderedConn) serveAndUnlock() {
	done, ok := make([]int, 0, windowFrames), !c.closed
	for c.shared > 0 || c.closed {
		i := slices.IndexFunc(c.blocked, c.ready)
		if i < 0 {
			break
		}
		c.take(c.blocked[i])
		done = append(done, c.blocked[i])
		// The stream is nearly always the first, so close the gap from the front.
		copy(c.blocked[1:], c.blocked[:i])
		c.blocked = c.blocked[1:]
	}
	c.mu.Unlock()
	for _, stream := range done {
		c.served[stream] <- ok
	}
}
