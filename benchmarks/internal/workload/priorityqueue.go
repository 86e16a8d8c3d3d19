package workload

import (
	"cmp"
	"container/heap"
	"context"
	"sync"

	"github.com/autosynch/monitors/structures"
)

// PriorityQueue is the bounded buffer's workload, least item first.
var PriorityQueue = define(Suite{
	Name: "PriorityQueue", Title: "PriorityQueue", Sizes: structureSizes,
	Loaded: working(), Peers: []string{Cond},
	Op: BoundedBuffer.Op,
}, driveQueue, []impl[queue]{
	{Package, bothContexts, func(int) queue { return structures.NewPriorityQueue(queueCapacity, cmp.Compare[int]) }},
	{Cond, bothContexts, func(int) queue {
		q := new(condPriorityQueue)
		q.notFull, q.notEmpty = q.newCond(), q.newCond()
		return q
	}},
})

type condPriorityQueue struct {
	manual
	items             intHeap
	notFull, notEmpty *sync.Cond
}

func (q *condPriorityQueue) Put(ctx context.Context, v int) error {
	q.Lock()
	if err := q.waitWhile(ctx, q.notFull, func() bool { return len(q.items) == queueCapacity }); err != nil {
		q.Unlock()
		return err
	}
	q.items = append(q.items, v)
	heap.Fix(&q.items, len(q.items)-1)
	q.Unlock()
	q.notEmpty.Signal()
	return nil
}

func (q *condPriorityQueue) Take(ctx context.Context) (int, error) {
	q.Lock()
	if err := q.waitWhile(ctx, q.notEmpty, func() bool { return len(q.items) == 0 }); err != nil {
		q.Unlock()
		return 0, err
	}
	least := q.items[0]
	heap.Pop(&q.items)
	q.Unlock()
	q.notFull.Signal()
	return least, nil
}

// An intHeap is used so that no item is boxed: Pop drops the item, and Push is
// left for append and heap.Fix.
type intHeap []int

func (h *intHeap) Len() int           { return len(*h) }
func (h *intHeap) Less(i, j int) bool { return (*h)[i] < (*h)[j] }
func (h *intHeap) Swap(i, j int)      { (*h)[i], (*h)[j] = (*h)[j], (*h)[i] }
func (h *intHeap) Push(v any)         { *h = append(*h, v.(int)) }

func (h *intHeap) Pop() any {
	*h = (*h)[:len(*h)-1]
	return nil
}
