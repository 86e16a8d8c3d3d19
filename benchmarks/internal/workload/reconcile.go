package workload

import (
	"context"
	"time"

	"k8s.io/client-go/util/workqueue"

	"github.com/autosynch/monitors/benchmarks/internal/load"
	"github.com/autosynch/monitors/internal/test/testkit"
	"github.com/autosynch/monitors/structures"
)

// ClientGo names Kubernetes' work queue, whose Get takes no context.
const ClientGo = "client-go"

// Reconcile has n workers take keys, and add each again before they are done with it.
var Reconcile = define(Suite{
	Name: "Reconcile", Title: "WorkQueue", Sizes: []int{1, 64}, Loaded: []Setting{{N: 64, Work: UsualWork}},
	Peers: []string{ClientGo}, Op: "one key taken, worked on, added again and done",
}, func(r *load.Run, q keyQueue) {
	defer q.stop()
	reconcile(r, q, func(_ *load.Worker, key int) { q.add(key) })
}, keyQueues)

// ReconcileLater is Reconcile with short delays, beside a backlog that is not due
// for an hour. It also weighs that backlog.
var ReconcileLater = define(Suite{
	Name: "ReconcileLater", Title: "WorkQueue, with 100,000 keys delayed", Sizes: []int{64}, Loaded: []Setting{{N: 64, Work: UsualWork}},
	Peers: []string{ClientGo}, Op: "one key taken, worked on, added with a delay and done",
}, func(r *load.Run, q keyQueue) {
	defer q.stop()
	filler, before := r.NewWorker(), testkit.LiveHeap()
	for i := range pendingItems {
		q.addAfter(retriedItems+i, time.Hour+time.Duration(filler.Draw(uint32(time.Second))))
	}
	// client-go files delays in the background, in order. When this key is out, it has.
	q.addAfter(0, time.Millisecond)
	q.done(q.take(context.Background()))
	r.Report(load.ItemBytes, float64(testkit.LiveHeap()-before)/pendingItems)

	reconcile(r, q, func(w *load.Worker, key int) { q.addAfter(key, time.Duration(w.Draw(uint32(maxBackOff)))) })
}, keyQueues)

var keyQueues = []impl[keyQueue]{
	{Package, plainOnly, func(int) keyQueue { return packageKeyQueue{structures.NewWorkQueue[int]()} }},
	{ClientGo, plainOnly, func(int) keyQueue { return clientGoQueue{workqueue.NewTypedDelayingQueue[int]()} }},
}

type keyQueue interface {
	add(key int)
	addAfter(key int, delay time.Duration)
	take(ctx context.Context) int
	done(key int)
	stop()
}

func reconcile(r *load.Run, q keyQueue, addAgain func(w *load.Worker, key int)) {
	uses := make([]int, retriedItems) // each guarded by its key alone
	for key := range uses {
		q.add(key)
	}
	team := r.Go(r.N, func(w *load.Worker) {
		for more := true; more; more = w.Next() {
			w.BeginWait()
			key := q.take(w.Ctx)
			w.EndWait()
			w.Work()
			addAgain(w, key)
			uses[key]++
			q.done(key)
		}
	})
	r.Measure()
	team.Wait()
	r.Expect("uses of the keys", sum(uses), r.Ops())
	var left int64
	for range uses {
		left += int64(q.take(context.Background()))
	}
	r.Expect("sum of the keys left", left, retriedItems*(retriedItems-1)/2)
}

type packageKeyQueue struct{ *structures.WorkQueue[int] }

func (q packageKeyQueue) add(key int)                       { must(q.Add(key)) }
func (q packageKeyQueue) addAfter(key int, d time.Duration) { must(q.AddAt(key, time.Now().Add(d))) }
func (q packageKeyQueue) done(key int)                      { q.Done(key) }
func (q packageKeyQueue) stop()                             { q.Close() }

func (q packageKeyQueue) take(ctx context.Context) int {
	key, err := q.Take(ctx)
	must(err)
	return key
}

type clientGoQueue struct {
	workqueue.TypedDelayingInterface[int]
}

func (q clientGoQueue) add(key int)                       { q.Add(key) }
func (q clientGoQueue) addAfter(key int, d time.Duration) { q.AddAfter(key, d) }
func (q clientGoQueue) done(key int)                      { q.Done(key) }
func (q clientGoQueue) stop()                             { q.ShutDown() }

func (q clientGoQueue) take(context.Context) int {
	key, _ := q.Get()
	return key
}
