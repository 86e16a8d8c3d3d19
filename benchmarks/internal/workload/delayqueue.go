package workload

import (
	"container/heap"
	"context"
	"sync"
	"time"

	"github.com/autosynch/monitors/benchmarks/internal/load"
	"github.com/autosynch/monitors/internal/test/testkit"
	"github.com/autosynch/monitors/structures"
)

// DelayQueue has n workers retry items after short delays, beside a backlog that
// is not due for an hour. It also weighs that backlog.
var DelayQueue = define(Suite{
	Name: "DelayQueue", Title: "DelayQueue, with 100,000 items pending", Sizes: []int{1, 64}, Loaded: workingAt(64, UsualWork),
	Peers: []string{HeapAndTimer, timerEach}, Op: "one item taken, worked on and put back",
}, driveDelays, []impl[delayer]{
	{Package, bothContexts, func(int) delayer { return packageDelayer{structures.NewDelayQueue[int](structures.Unbounded)} }},
	{HeapAndTimer, bothContexts, func(int) delayer { return newHeapDelayer() }},
	{timerEach, bothContexts, func(int) delayer { return &timerDelayer{due: make(chan int, retriedItems)} }},
})

// HeapAndTimer names a heap with a goroutine that sleeps until its first item is due.
const HeapAndTimer = "Heap"

const (
	timerEach = "AfterFunc"

	pendingItems = 100_000
	retriedItems = 4096 // enough that some are always due
	maxBackOff   = 100 * time.Microsecond
)

type delayer interface {
	put(v int, delay time.Duration)
	Take(ctx context.Context) (int, error)
	stop()
}

func driveDelays(r *load.Run, q delayer) {
	defer q.stop()
	filler, before := r.NewWorker(), testkit.LiveHeap()
	for range pendingItems {
		q.put(-1, time.Hour+time.Duration(filler.Draw(uint32(time.Second))))
	}
	r.Report(load.ItemBytes, float64(testkit.LiveHeap()-before)/pendingItems)

	// An item is the number of times that it has been taken.
	for range retriedItems {
		q.put(0, 0)
	}
	team := r.Go(r.N, func(w *load.Worker) {
		for more := true; more; more = w.Next() {
			w.BeginWait()
			v, err := q.Take(w.Ctx)
			w.EndWait()
			must(err)
			w.Work()
			q.put(v+1, time.Duration(w.Draw(uint32(maxBackOff))))
		}
	})
	r.Measure()
	team.Wait()
	var takes int64
	for range retriedItems {
		v, err := q.Take(context.Background())
		must(err)
		takes += int64(v)
	}
	r.Expect("takes", takes, r.Ops())
}

type packageDelayer struct{ *structures.DelayQueue[int] }

func (q packageDelayer) put(v int, delay time.Duration) { q.TryPut(v, time.Now().Add(delay)) }
func (q packageDelayer) stop()                          { q.Close() }

// A timerDelayer has a timer for each item. It keeps no order among those that are due.
type timerDelayer struct {
	due     eagerChannelQueue
	backlog []*time.Timer // only so that the run can end
}

func (q *timerDelayer) put(v int, delay time.Duration) {
	if t := time.AfterFunc(delay, func() { q.due <- v }); delay > maxBackOff {
		q.backlog = append(q.backlog, t)
	}
}

func (q *timerDelayer) Take(ctx context.Context) (int, error) { return q.due.Take(ctx) }

func (q *timerDelayer) stop() {
	for _, t := range q.backlog {
		t.Stop()
	}
}

// A heapDelayer has one goroutine that sleeps until the first item is due, and
// then moves all that are due to a channel.
type heapDelayer struct {
	mu    sync.Mutex
	items delayHeap

	epoch          time.Time
	due            eagerChannelQueue
	earlier, ended chan struct{}
	mover          sync.WaitGroup
}

func newHeapDelayer() *heapDelayer {
	q := &heapDelayer{epoch: time.Now(), due: make(chan int, retriedItems), earlier: make(chan struct{}, 1), ended: make(chan struct{})}
	q.mover.Go(q.move)
	return q
}

func (q *heapDelayer) put(v int, delay time.Duration) {
	item := delayedItem{time.Since(q.epoch) + delay, v}
	q.mu.Lock()
	q.items = append(q.items, item)
	heap.Fix(&q.items, len(q.items)-1)
	first := q.items[0] == item
	q.mu.Unlock()
	if first {
		select {
		case q.earlier <- struct{}{}:
		default:
		}
	}
}

func (q *heapDelayer) move() {
	timer := time.NewTimer(0)
	defer timer.Stop()
	var batch []int
	for {
		select {
		case <-timer.C:
		case <-q.earlier:
		case <-q.ended:
			return
		}
		now := time.Since(q.epoch)
		q.mu.Lock()
		for batch = batch[:0]; len(q.items) > 0 && q.items[0].at <= now; heap.Pop(&q.items) {
			batch = append(batch, q.items[0].value)
		}
		if len(q.items) > 0 {
			timer.Reset(q.items[0].at - time.Since(q.epoch))
		}
		q.mu.Unlock()
		for _, v := range batch {
			q.due <- v
		}
	}
}

func (q *heapDelayer) Take(ctx context.Context) (int, error) { return q.due.Take(ctx) }

func (q *heapDelayer) stop() {
	close(q.ended)
	q.mover.Wait()
}

type delayedItem struct {
	at    time.Duration
	value int
}

// A delayHeap is used as an intHeap is, so that no item is boxed.
type delayHeap []delayedItem

func (h *delayHeap) Len() int           { return len(*h) }
func (h *delayHeap) Less(i, j int) bool { return (*h)[i].at < (*h)[j].at }
func (h *delayHeap) Swap(i, j int)      { (*h)[i], (*h)[j] = (*h)[j], (*h)[i] }
func (h *delayHeap) Push(v any)         { *h = append(*h, v.(delayedItem)) }

func (h *delayHeap) Pop() any {
	*h = (*h)[:len(*h)-1]
	return nil
}
