package workload

import (
	"errors"
	"sync"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/benchmarks/internal/load"
	"github.com/autosynch/monitors/pbuffer"
)

// ExplicitLocked is Explicit as the paper writes it: it broadcasts before it unlocks.
const ExplicitLocked = "Explicit-Locked"

// ParamBuffer has one producer and n consumers, which draw a size for each call.
var ParamBuffer = define(Suite{
	Name: "ParamBuffer", Title: "Parameterized buffer", Sizes: paperSizes,
	Loaded: working(Setting{N: 4096, Work: UsualWork}, saturatedBesideBusy),
	Peers:  []string{Explicit, ExplicitLocked, Baseline, Ordered}, SameOrder: Ordered,
	Op: "one take of 1 to 128 items; capacity 256, one more goroutine puts 1 to 128, with a tenth of the work",
	// Even the slowest mechanism must have the time to serve each consumer several times.
	stretch: func(s Setting) int { return min(2+s.N/256, 8) },
}, driveParamBuffer, []impl[paramBuffer]{
	{Explicit, plainOnly, func(int) paramBuffer { return newExplicitParamBuffer(false) }},
	{AutoSynch, plainOnly, newPackageParamBuffer},
	{ExplicitLocked, plainOnly, func(int) paramBuffer { return newExplicitParamBuffer(true) }},
	{Untagged, plainOnly, newUntaggedParamBuffer},
	{Baseline, plainOnly, func(int) paramBuffer {
		b := &condParamBuffer{stock: newStock()}
		b.roomMade = b.newCond()
		b.itemsAdded = b.roomMade
		return b
	}},
	{Ordered, plainOnly, newOrderedParamBuffer},
})

const (
	batchCapacity = 256
	largestBatch  = 128
)

// A paramBuffer has n+1 users: the consumers, then the producer.
type paramBuffer interface {
	put(w *load.Worker, batch []int)
	// take reports false if the buffer is closed and cannot fill dst.
	take(w *load.Worker, dst []int) bool
	Close()
}

func driveParamBuffer(r *load.Run, b paramBuffer) {
	// The items count upwards, modulo a prime, so both ends of a batch show its length.
	const period = 251
	stream := make([]int, period+largestBatch)
	for i := range stream {
		stream[i] = i % period
	}
	consumers := r.Park(r.N, func(w *load.Worker) {
		dst := make([]int, largestBatch)
		for ; ; w.Next() {
			n := w.Draw(largestBatch) + 1
			w.BeginWait()
			if !b.take(w, dst[:n]) {
				return
			}
			w.EndWait()
			r.Expect("last item of a batch", int64(dst[n-1]), int64(stream[dst[0]+n-1]))
			w.Tally += int64(n)
			w.Work()
		}
	})
	sent := produce(r, 1, 10, func(w *load.Worker) int64 {
		n := w.Draw(largestBatch) + 1
		b.put(w, stream[w.Tally%period:][:n])
		return int64(n)
	})
	r.Expect("items taken", closeAndCount(b, consumers), sent)
}

// closeAndCount returns how many items the consumers took or left behind.
func closeAndCount(b paramBuffer, consumers *load.Team) int64 {
	b.Close()
	taken := consumers.Wait()
	for b.take(consumers.Workers[0], make([]int, 1)) {
		taken++
	}
	return taken
}

type stock struct {
	items  items
	closed bool
	wanted []int // by worker, for untagged predicates
}

func newStock() stock { return stock{items: newItems(batchCapacity)} }

func (s *stock) tryTake(dst []int) bool {
	if s.items.Len() < len(dst) {
		return false
	}
	s.items.Read(dst)
	return true
}

// A condParamBuffer cannot tell whom a change satisfies, so it broadcasts, as in
// the paper. The baseline has one condition in both fields.
type condParamBuffer struct {
	manual
	stock
	roomMade, itemsAdded *sync.Cond
	underLock            bool
}

func newExplicitParamBuffer(underLock bool) paramBuffer {
	b := &condParamBuffer{stock: newStock(), underLock: underLock}
	b.roomMade, b.itemsAdded = b.newCond(), b.newCond()
	return b
}

func (b *condParamBuffer) put(_ *load.Worker, batch []int) {
	b.Lock()
	for b.test(b.items.Free() < len(batch)) {
		b.wait(b.roomMade)
	}
	b.items.Write(batch)
	b.leave(b.itemsAdded)
}

func (b *condParamBuffer) take(_ *load.Worker, dst []int) bool {
	b.Lock()
	for b.test(b.items.Len() < len(dst) && !b.closed) {
		b.wait(b.itemsAdded)
	}
	ok := b.tryTake(dst)
	b.leave(b.roomMade)
	return ok
}

func (b *condParamBuffer) leave(changed *sync.Cond) {
	if b.underLock {
		changed.Broadcast()
		b.Unlock()
	} else {
		b.Unlock()
		changed.Broadcast()
	}
}

func (b *condParamBuffer) Close() {
	b.Lock()
	b.closed = true
	b.Unlock()
	b.itemsAdded.Broadcast()
}

type untaggedParamBuffer struct {
	*autosynch.Monitor[stock]
	hasRoom  autosynch.Predicate[stock]
	hasItems []autosynch.Predicate[stock] // by consumer
}

func newUntaggedParamBuffer(n int) paramBuffer {
	state := newStock()
	state.wanted = make([]int, n+1)
	return &untaggedParamBuffer{
		Monitor: autosynch.New(state),
		hasRoom: autosynch.Func(func(s *stock) bool { return s.items.Free() >= s.wanted[n] }),
		hasItems: funcs(n, func(id int) func(*stock) bool {
			return func(s *stock) bool { return s.items.Len() >= s.wanted[id] || s.closed }
		}),
	}
}

func (b *untaggedParamBuffer) put(w *load.Worker, batch []int) {
	s := b.Enter()
	defer b.Exit()
	s.wanted[w.ID] = len(batch)
	must(b.WaitUntil(w.Ctx, b.hasRoom))
	s.items.Write(batch)
}

func (b *untaggedParamBuffer) take(w *load.Worker, dst []int) bool {
	s := b.Enter()
	defer b.Exit()
	s.wanted[w.ID] = len(dst)
	must(b.WaitUntil(w.Ctx, b.hasItems[w.ID]))
	return s.tryTake(dst)
}

func (b *untaggedParamBuffer) Close() { b.Do(func(s *stock) { s.closed = true }) }

type packageParamBuffer struct{ *pbuffer.Buffer[int] }

func newPackageParamBuffer(int) paramBuffer {
	return packageParamBuffer{pbuffer.New[int](batchCapacity)}
}

func (b packageParamBuffer) put(w *load.Worker, batch []int) { must(b.Put(w.Ctx, batch...)) }

func (b packageParamBuffer) take(w *load.Worker, dst []int) bool {
	err := b.TakeInto(w.Ctx, dst)
	if err != nil && !errors.Is(err, pbuffer.ErrClosed) {
		panic(err)
	}
	return err == nil
}

var (
	itemsInStock = autosynch.Threshold(func(s *stock) int { return s.items.Len() })
	roomInStock  = autosynch.Threshold(func(s *stock) int { return s.items.Free() })
	stockClosed  = autosynch.Func(func(s *stock) bool { return s.closed })
)

// A monitorParamBuffer is the paper's solution, as a user would write it.
type monitorParamBuffer struct {
	*autosynch.Monitor[stock]
	canTake [largestBatch + 1]autosynch.Predicate[stock] // by size
}

func newMonitorParamBuffer(int) paramBuffer {
	b := &monitorParamBuffer{Monitor: autosynch.New(newStock())}
	for size := range b.canTake {
		b.canTake[size] = itemsInStock.AtLeast(size).Or(stockClosed)
	}
	return b
}

func (b *monitorParamBuffer) put(w *load.Worker, batch []int) {
	must(b.When(w.Ctx, roomInStock.AtLeast(len(batch)), func(s *stock) { s.items.Write(batch) }))
}

func (b *monitorParamBuffer) take(w *load.Worker, dst []int) (ok bool) {
	must(b.When(w.Ctx, b.canTake[len(dst)], func(s *stock) { ok = s.tryTake(dst) }))
	return ok
}

func (b *monitorParamBuffer) Close() { b.Do(func(s *stock) { s.closed = true }) }

type mutexParamBuffer struct {
	autosynch.Mutex
	stock
}

func (b *mutexParamBuffer) put(_ *load.Worker, batch []int) {
	b.Lock()
	defer b.Unlock()
	b.Await(func() bool { return b.items.Free() >= len(batch) })
	b.items.Write(batch)
}

func (b *mutexParamBuffer) take(_ *load.Worker, dst []int) bool {
	b.Lock()
	defer b.Unlock()
	b.Await(func() bool { return b.items.Len() >= len(dst) || b.closed })
	return b.tryTake(dst)
}

func (b *mutexParamBuffer) Close() {
	b.Lock()
	defer b.Unlock()
	b.closed = true
}
