package workload

import (
	"sync"
	"time"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/benchmarks/internal/load"
)

// LongStays has goroutines work inside a monitor, where backing off can only burn a
// processor. The cores that it uses are the figure to read.
var LongStays = define(Suite{
	Name: "LongStays", Title: "Long stays", Peers: []string{Mutex},
	Loaded: []Setting{{N: 2, Work: UsualWork}, {N: 8, Work: UsualWork}, {N: 2, Work: time.Millisecond}, {N: 8, Work: time.Millisecond}},
	Op:     "one stay with the work inside, and a tenth as much outside",
}, driveLongStays, []impl[func(stay func())]{
	{Do, plainOnly, func(int) func(func()) {
		m := new(autosynch.Monitor[struct{}])
		return func(stay func()) { m.Do(func(*struct{}) { stay() }) }
	}},
	{Mutex, plainOnly, func(int) func(func()) {
		mu := new(sync.Mutex)
		return func(stay func()) {
			mu.Lock()
			defer mu.Unlock()
			stay()
		}
	}},
})

func driveLongStays(r *load.Run, inside func(stay func())) {
	var stays int64
	team := r.Go(r.N, func(w *load.Worker) {
		stay := func() {
			stays++
			w.Work()
		}
		for more := true; more; more = w.Next() {
			inside(stay)
			w.Tally++
			w.WorkPart(10)
		}
	})
	r.Measure()
	counted := team.Wait()
	r.Expect("stays", stays, counted)
}
