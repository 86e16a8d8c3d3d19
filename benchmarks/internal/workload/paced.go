package workload

import (
	"github.com/autosynch/monitors/benchmarks/internal/load"
)

// The paced suites feed their waiters at a fixed rate, as requests feed a service.
// Flat out, those whom a Broadcast woke are still in the run queue at the next one,
// which hides the herd. At a fixed rate each Broadcast finds them all asleep.
var (
	// PacedBuffer is ParamBuffer with a producer that keeps to a rate.
	PacedBuffer = definePaced(Suite{
		Name: "PacedBuffer", Title: "Parameterized buffer, paced",
		Op: "one put of 1 to 128 items, and the takes that it allows; a wait is from the put until a consumer has its batch",
	}, drivePacedBuffer, []impl[paramBuffer]{
		{Package, plainOnly, newPackageParamBuffer},
		{When, plainOnly, newMonitorParamBuffer},
		{Await, plainOnly, func(int) paramBuffer { return &mutexParamBuffer{stock: newStock()} }},
		{Broadcast, plainOnly, func(int) paramBuffer { return newExplicitParamBuffer(false) }},
		{Ordered, plainOnly, newOrderedParamBuffer},
	})

	// PacedStreams is FlowControl with a receiver that keeps to a rate.
	PacedStreams = definePaced(Suite{
		Name: "PacedStreams", Title: "HTTP/2 flow control, paced",
		Op: "one frame acknowledged, and the next reserved; a wait is from the acknowledgement until a stream has that room",
	}, drivePacedStreams, connections)
)

// The settings of the paced suites. A rate of zero is flat out.
var (
	PacedSizes = []int{8, Crowd, 4096}
	Rates      = []int{1000, 10_000, 0}
)

func definePaced[M any](s Suite, drive func(*load.Run, M), impls []impl[M]) *Suite {
	for _, n := range PacedSizes {
		for _, rate := range Rates {
			s.Loaded = append(s.Loaded, Setting{N: n, Rate: rate})
		}
	}
	s.Peers, s.SameOrder, s.Paced = []string{Broadcast, Ordered}, Ordered, true
	// A 99th percentile needs some hundreds of waits.
	s.stretch = func(at Setting) int {
		if at.Rate == Rates[0] || at.N > Crowd {
			return 4
		}
		return 2
	}
	return define(s, drive, impls)
}

// drivePacedBuffer sends the time of each put as its items. The last item of a
// batch is from the put that completed it, so a consumer knows how late it is.
func drivePacedBuffer(r *load.Run, b paramBuffer) {
	consumers := r.Start(r.N, func(w *load.Worker) {
		for dst := make([]int, largestBatch); ; {
			n := w.Draw(largestBatch) + 1
			if !b.take(w, dst[:n]) {
				return
			}
			w.WaitedSince(dst[n-1])
			if dst[n-1]-dst[0] < 0 {
				r.Failf("a batch ends with an older item than it begins with")
			}
			w.Tally += int64(n)
		}
	})
	src := make([]int, largestBatch)
	sent := r.Offer(func(w *load.Worker) {
		batch, now := src[:w.Draw(largestBatch)+1], w.Stamp()
		for i := range batch {
			batch[i] = now
		}
		b.put(w, batch)
		w.Tally += int64(len(batch))
	})
	r.Expect("items taken", closeAndCount(b, consumers), sent)
}

func drivePacedStreams(r *load.Run, c connection) {
	// For each free frame of the connection's window, room holds the time at which it was
	// given. A stream that finds room empty has reserved more than the window allows.
	room, wire := make(chan int, windowFrames), make(chan int, windowFrames)
	streams := r.Start(r.N, func(w *load.Worker) {
		for c.reserve(w.ID) {
			select {
			case given := <-room:
				w.WaitedSince(given)
			default:
				r.Failf("more than %d frames are in flight", windowFrames)
				return
			}
			w.Tally++
			wire <- w.ID
		}
	})
	r.Offer(func(w *load.Worker) {
		if w.Ops() == 0 {
			for range windowFrames {
				room <- w.Stamp()
			}
			c.open()
		}
		stream := <-wire
		room <- w.Stamp()
		c.acknowledge(stream)
	})
	c.close()
	reserved := streams.Wait()
	r.Expect("frames acknowledged or in flight", r.Ops()+int64(len(wire)), reserved)
}
