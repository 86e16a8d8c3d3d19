package workload

import (
	"context"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/sync/semaphore"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/benchmarks/internal/load"
	"github.com/autosynch/monitors/structures"
)

// A limit is how many goroutines may be in at once, and how long each sleeps
// there after its work.
type limit struct {
	size int
	nap  time.Duration
}

var (
	aroundWork   = limit{size: 10}
	aroundSleeps = limit{size: 200, nap: time.Millisecond}

	sleepers = []Setting{{N: 2000, Work: UsualWork}, {N: 2000, Work: UsualWork, Busy: Busy}}
)

func (l limit) stay(w *load.Worker) {
	w.Work()
	if l.nap > 0 {
		time.Sleep(l.nap)
	}
}

// SemaphoreHeld has n goroutines work while they hold one permit.
var SemaphoreHeld = define(Suite{
	Name: "SemaphoreHeld", Title: "Semaphore around work", Loaded: working(), Peers: limiterPeers, SameOrder: Channel,
	Op: "one of 10 permits, held during the work",
}, aroundWork.driveLimiter, limiters(aroundWork.size))

// SemaphoreLimiter bounds calls that mostly sleep, as calls to a server do.
var SemaphoreLimiter = define(Suite{
	Name: "SemaphoreLimiter", Title: "Semaphore around sleeps", Loaded: sleepers, Peers: limiterPeers, SameOrder: Channel,
	Op: "one of 200 permits, held during the work and a sleep of 1 ms", stretch: func(Setting) int { return 2 },
}, aroundSleeps.driveLimiter, limiters(aroundSleeps.size))

var limiterPeers = []string{XSemaphore, Channel, Cond}

func limiters(size int) []impl[limiter] {
	return []impl[limiter]{
		{Package, bothContexts, func(int) limiter { return packageLimiter{structures.NewSemaphore(int64(size))} }},
		{XSemaphore, bothContexts, func(int) limiter { return weightedLimiter{semaphore.NewWeighted(int64(size))} }},
		{When, plainOnly, func(int) limiter { return autoLimiter{autosynch.New(size)} }},
		{Channel, plainOnly, func(int) limiter { return make(channelLimiter, size) }},
		{Cond, plainOnly, func(int) limiter {
			l := &condLimiter{free: size}
			l.freed = l.newCond()
			return l
		}},
	}
}

type limiter interface {
	enter(ctx context.Context) error
	exit()
}

func (l limit) driveLimiter(r *load.Run, x limiter) {
	for range l.size { // All begin in the queue.
		must(x.enter(context.Background()))
	}
	var inside atomic.Int64
	team := r.Park(r.N, func(w *load.Worker) {
		for more := true; more; more = w.Next() {
			w.BeginWait()
			must(x.enter(w.Ctx))
			w.EndWait()
			if inside.Add(1) > int64(l.size) {
				r.Failf("more than %d goroutines hold a permit", l.size)
			}
			l.stay(w)
			inside.Add(-1)
			x.exit()
		}
	})
	for range l.size {
		x.exit()
	}
	r.Measure()
	team.Wait()
}

type packageLimiter struct{ *structures.Semaphore }

func (l packageLimiter) enter(ctx context.Context) error { return l.Acquire(ctx, 1) }
func (l packageLimiter) exit()                           { l.Release(1) }

type weightedLimiter struct{ *semaphore.Weighted }

func (l weightedLimiter) enter(ctx context.Context) error { return l.Acquire(ctx, 1) }
func (l weightedLimiter) exit()                           { l.Release(1) }

var permitFree = autosynch.Threshold(func(free *int) int { return *free }).Above(0)

type autoLimiter struct{ *autosynch.Monitor[int] }

func (l autoLimiter) enter(ctx context.Context) error {
	return l.When(ctx, permitFree, func(free *int) { *free-- })
}

func (l autoLimiter) exit() { l.Do(func(free *int) { *free++ }) }

type channelLimiter chan struct{}

func (l channelLimiter) enter(ctx context.Context) error { return send(ctx, l, struct{}{}) }
func (l channelLimiter) exit()                           { <-l }

type condLimiter struct {
	manual
	free  int
	freed *sync.Cond
}

func (l *condLimiter) enter(context.Context) error {
	l.Lock()
	for l.test(l.free == 0) {
		l.wait(l.freed)
	}
	l.free--
	l.Unlock()
	return nil
}

func (l *condLimiter) exit() {
	l.Lock()
	l.free++
	l.Unlock()
	l.freed.Signal()
}
