package load

import (
	"runtime/metrics"
	"sync"
	"time"
)

// Spawn starts body(0) to body(n-1) in goroutines of group, in about that order.
// It returns when every goroutine of the process but the caller is blocked or gone.
func Spawn(group *sync.WaitGroup, n int, body func(i int)) {
	started := make(chan struct{})
	var from func(i int)
	from = func(i int) {
		if i == n {
			close(started)
			return
		}
		group.Go(func() {
			from(i + 1)
			body(i)
		})
	}
	from(0)
	<-started
	awaitQuiet()
}

const runnableGoroutines = "/sched/goroutines/runnable:goroutines"

// awaitQuiet wants several quiet readings in a row, as the counts are approximate.
func awaitQuiet() {
	samples := []metrics.Sample{
		{Name: "/sched/goroutines/running:goroutines"},
		{Name: runnableGoroutines},
	}
	for quiet := 0; quiet < 3; {
		metrics.Read(samples)
		if samples[0].Value.Uint64()+samples[1].Value.Uint64() <= 1 {
			quiet++
			continue
		}
		quiet = 0
		time.Sleep(100 * time.Microsecond)
		// Processors that our waking roused count as running until they give up.
		for begin := time.Now(); time.Since(begin) < 100*time.Microsecond; {
			metrics.Read(samples)
		}
	}
}
