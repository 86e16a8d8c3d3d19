package workload

import (
	"context"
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

// An orderedParamBuffer serves the oldest call that can be met, as pbuffer does. It
// has room for one blocked producer.
type orderedParamBuffer struct {
	mu sync.Mutex
	stock
	takers   []blockedTake // oldest first
	putting  []int         // the batch of the producer, if it is blocked
	producer int
	served   []chan bool // by worker
}

type blockedTake struct {
	worker int
	dst    []int
}

func newOrderedParamBuffer(n int) paramBuffer {
	return &orderedParamBuffer{stock: newStock(), producer: n, served: mailboxes[bool](n + 1)}
}

func (b *orderedParamBuffer) put(_ *load.Worker, batch []int) {
	b.mu.Lock()
	if b.items.Free() < len(batch) {
		b.putting = batch
		b.mu.Unlock()
		<-b.served[b.producer]
		return
	}
	b.items.Write(batch)
	b.serveAndUnlock()
}

func (b *orderedParamBuffer) take(w *load.Worker, dst []int) bool {
	b.mu.Lock()
	switch {
	case b.tryTake(dst):
		// The producer blocks only on more items than any take wants, so no consumer waits for it.
		resumed := b.resumePut()
		b.mu.Unlock()
		if resumed {
			b.served[b.producer] <- true
		}
		return true
	case b.closed:
		b.mu.Unlock()
		return false
	default:
		b.takers = append(b.takers, blockedTake{w.ID, dst})
		b.mu.Unlock()
		return <-b.served[w.ID]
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

// serveAndUnlock needs only one pass, since each take leaves less for those passed over.
func (b *orderedParamBuffer) serveAndUnlock() {
	done := make([]int, 0, 16)
	for i := 0; i < len(b.takers) && b.items.Len() > 0; {
		if t := b.takers[i]; b.tryTake(t.dst) {
			done, b.takers = append(done, t.worker), deleteEarly(b.takers, i)
		} else {
			i++
		}
	}
	b.mu.Unlock()
	for _, worker := range done {
		b.served[worker] <- true
	}
}

func (b *orderedParamBuffer) Close() {
	b.mu.Lock()
	defer b.mu.Unlock()
	for _, t := range b.takers {
		b.served[t.worker] <- false
	}
	b.takers, b.closed = nil, true
}

// deleteEarly removes s[i] by moving the elements before it, which a search from
// the front has just read. slices.Delete would move all of those after it.
func deleteEarly[T any](s []T, i int) []T {
	copy(s[1:], s[:i])
	return s[1:]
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
		c.blocked = deleteEarly(c.blocked, i)
	}
	c.mu.Unlock()
	for _, stream := range done {
		c.served[stream] <- ok
	}
}
