package workload

import (
	"context"

	"golang.org/x/sync/semaphore"

	"github.com/autosynch/monitors/benchmarks/internal/load"
	"github.com/autosynch/monitors/structures"
)

// XSemaphore names golang.org/x/sync/semaphore as a mechanism.
const XSemaphore = "x-sync-semaphore"

// Barging names a Semaphore with the option of that name.
const Barging = Package + "Barging"

// Semaphore has n goroutines, which draw a weight for each call.
var Semaphore = define(Suite{
	Name: "Semaphore", Title: "Semaphore", Sizes: structureSizes,
	Loaded: working(saturatedBesideBusy), Peers: []string{XSemaphore},
	Op: "1 to 8 permits out of 10, held during the work",
}, driveSemaphore, []impl[weighted]{
	{Package, bothContexts, func(int) weighted { return structures.NewSemaphore(permits) }},
	{XSemaphore, bothContexts, func(int) weighted { return semaphore.NewWeighted(permits) }},
	{Barging, bothContexts, func(int) weighted { return structures.NewSemaphore(permits, structures.Barging()) }},
})

const (
	permits       = 10
	largestWeight = 8
)

type weighted interface {
	Acquire(ctx context.Context, n int64) error
	TryAcquire(n int64) bool
	Release(n int64)
}

func driveSemaphore(r *load.Run, s weighted) {
	var majorities int64 // Those who hold most of the permits exclude each other.
	must(s.Acquire(context.Background(), permits))
	team := r.Park(r.N, func(w *load.Worker) {
		for more := true; more; more = w.Next() {
			weight := int64(w.Draw(largestWeight) + 1)
			w.BeginWait()
			must(s.Acquire(w.Ctx, weight))
			w.EndWait()
			if weight > permits/2 {
				majorities++
				w.Tally++
			}
			w.Work()
			s.Release(weight)
		}
	})
	s.Release(permits)
	r.Measure()
	want := team.Wait()
	r.Expect("acquisitions of a majority", majorities, want)
	if !s.TryAcquire(permits) || s.TryAcquire(1) {
		r.Failf("the semaphore does not end with %d permits", permits)
	}
}
