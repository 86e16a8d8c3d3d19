package workload

import (
	"context"
	"sync"
	"sync/atomic"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/benchmarks/internal/load"
)

// FlowControl has n streams upload through one HTTP/2 connection. A frame needs room
// in its stream's window and in the connection's, and the receiver gives both back.
var FlowControl = define(Suite{
	Name: "FlowControl", Title: "HTTP/2 flow control", Sizes: []int{Streams}, Loaded: workingAt(Streams, UsualWork),
	Op:    "one frame reserved, worked on and acknowledged; each window holds 4",
	Peers: []string{Broadcast, Ordered}, SameOrder: Ordered,
}, driveUploads, connections)

var connections = []impl[connection]{
	{Await, plainOnly, func(n int) connection { return &mutexConn{windows: newWindows(n)} }},
	{Broadcast, plainOnly, newCondConn},
	{When, plainOnly, newMonitorConn},
	{Ordered, plainOnly, newOrderedConn},
}

// Streams is the size of FlowControl.
const Streams = 1000

// windowFrames is HTTP/2's initial window of 64 KB, in frames of 16 KB.
const windowFrames = 4

// A connection begins with its own window shut, and those of its streams open.
type connection interface {
	// reserve takes a frame from both windows. It returns false once they are closed.
	reserve(stream int) bool
	acknowledge(stream int)
	open()
	close()
}

func driveUploads(r *load.Run, c connection) {
	var inFlight atomic.Int64
	wire := make(chan int, windowFrames)
	streams := r.Park(r.N, func(w *load.Worker) {
		defer c.close()
		for more := true; more; more = w.Next() {
			w.BeginWait()
			if !c.reserve(w.ID) {
				return
			}
			w.EndWait()
			if inFlight.Add(1) > windowFrames {
				r.Failf("more than %d frames are in flight", windowFrames)
			}
			w.Work()
			wire <- w.ID
		}
	})
	receiver := r.Assist(1, func(w *load.Worker) {
		c.open()
		for stream := range wire {
			inFlight.Add(-1)
			c.acknowledge(stream)
			w.Tally++
		}
	})
	r.Measure()
	streams.Wait()
	close(wire)
	r.Expect("frames acknowledged", receiver.Wait(), r.Ops())
}

// windows is the state of the connections that have a mutex.
type windows struct {
	streams []int
	shared  int
	closed  bool
}

func newWindows(n int) windows {
	w := windows{streams: make([]int, n)}
	for i := range w.streams {
		w.streams[i] = windowFrames
	}
	return w
}

func (w *windows) ready(stream int) bool { return w.shared > 0 && w.streams[stream] > 0 || w.closed }

func (w *windows) add(stream, frames int) {
	w.streams[stream] += frames
	w.shared += frames
}

func (w *windows) take(stream int) bool {
	if !w.closed {
		w.add(stream, -1)
	}
	return !w.closed
}

// A condConn broadcasts after it unlocks, and only when a window was shut.
type condConn struct {
	manual
	windows
	changed *sync.Cond
}

func newCondConn(n int) connection {
	c := &condConn{windows: newWindows(n)}
	c.changed = c.newCond()
	return c
}

func (c *condConn) reserve(stream int) bool {
	c.Lock()
	defer c.Unlock()
	for !c.test(c.ready(stream)) {
		c.wait(c.changed)
	}
	return c.take(stream)
}

func (c *condConn) acknowledge(stream int) {
	c.Lock()
	wasShut := !c.ready(stream)
	c.add(stream, 1)
	c.Unlock()
	if wasShut {
		c.changed.Broadcast()
	}
}

func (c *condConn) open() {
	c.Lock()
	c.shared = windowFrames
	c.Unlock()
	c.changed.Broadcast()
}

func (c *condConn) close() {
	c.Lock()
	c.closed = true
	c.Unlock()
	c.changed.Broadcast()
}

type mutexConn struct {
	autosynch.Mutex
	windows
}

func (c *mutexConn) reserve(stream int) bool {
	c.Lock()
	defer c.Unlock()
	if !c.ready(stream) {
		c.Await(func() bool { return c.ready(stream) })
	}
	return c.take(stream)
}

func (c *mutexConn) acknowledge(stream int) {
	c.Lock()
	defer c.Unlock()
	c.add(stream, 1)
}

func (c *mutexConn) open() {
	c.Lock()
	defer c.Unlock()
	c.shared = windowFrames
}

func (c *mutexConn) close() {
	c.Lock()
	defer c.Unlock()
	c.closed = true
}

// windowTable is windows for a monitor.
type windowTable struct {
	streams autosynch.Table[int, int]
	shared  int
	closed  bool
}

func (w *windowTable) add(stream, frames int) {
	w.streams.Set(stream, w.streams.Get(stream)+frames)
	w.shared += frames
}

var (
	streamWindow = autosynch.ThresholdTable(func(w *windowTable) *autosynch.Table[int, int] { return &w.streams })
	sharedWindow = autosynch.Threshold(func(w *windowTable) int { return w.shared })
	connClosed   = autosynch.Func(func(w *windowTable) bool { return w.closed })
)

type monitorConn struct {
	autosynch.Monitor[windowTable]
	ready []autosynch.Predicate[windowTable] // by stream
}

func newMonitorConn(n int) connection {
	c := new(monitorConn)
	for stream := range n {
		c.Do(func(w *windowTable) { w.streams.Set(stream, windowFrames) })
		c.ready = append(c.ready, sharedWindow.Above(0).And(streamWindow.At(stream).Above(0)).Or(connClosed))
	}
	return c
}

func (c *monitorConn) reserve(stream int) (ok bool) {
	must(c.When(context.Background(), c.ready[stream], func(w *windowTable) {
		ok = !w.closed
		if ok {
			w.add(stream, -1)
		}
	}))
	return ok
}

func (c *monitorConn) acknowledge(stream int) { c.Do(func(w *windowTable) { w.add(stream, 1) }) }
func (c *monitorConn) open()                  { c.Do(func(w *windowTable) { w.shared = windowFrames }) }
func (c *monitorConn) close()                 { c.Do(func(w *windowTable) { w.closed = true }) }
