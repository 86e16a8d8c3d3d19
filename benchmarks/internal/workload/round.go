package workload

import (
	"context"
	"sync"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/benchmarks/internal/load"
	"github.com/autosynch/monitors/structures"
)

// Round has a coordinator start n workers and wait until all have done their work.
// A round is as slow as its slowest worker, so it shows whether a mechanism sends
// any goroutine to the back of the run queue, behind the busy ones.
var Round = define(Suite{
	Name: "Round", Title: "Coordinator and workers", Peers: []string{Cond},
	Loaded: []Setting{{N: 8, Work: UsualWork}, {N: 8, Work: UsualWork, Busy: 4}, {N: 8, Work: UsualWork, Busy: Busy}},
	Op:     "one round: a coordinator starts all the workers, and waits until each has done the work",
}, driveRounds, []impl[crew]{
	{When, plainOnly, func(n int) crew { return &autoCrew{size: n} }},
	{Cond, plainOnly, newCondCrew},
	{Barging, plainOnly, newSemaphoreCrew},
})

// A crew numbers its rounds from one.
type crew interface {
	// lead starts a round, and waits until every worker has finished it.
	lead(round int64)
	awaitStart(round int64)
	finish()
}

func driveRounds(r *load.Run, c crew) {
	// The crew's own synchronization guards both of these.
	finished, dismissed := make([]int64, r.N), false
	workers := r.Assist(r.N, func(w *load.Worker) {
		for round, more := int64(1), true; more; round++ {
			c.awaitStart(round)
			w.Work()
			finished[w.ID], more = round, !dismissed
			c.finish()
		}
	})
	coordinator := r.Go(1, func(w *load.Worker) {
		for more := true; more; more = w.Next() {
			round := w.Ops() + 1
			w.BeginWait()
			c.lead(round)
			w.EndWait()
			for _, last := range finished {
				r.Expect("last round of a worker", last, round)
			}
		}
		dismissed = true
		c.lead(w.Ops() + 1)
	})
	r.Measure()
	coordinator.Wait()
	workers.Wait()
}

type shift struct {
	round   int64
	working int
}

var (
	roundsStarted = autosynch.Threshold(func(s *shift) int64 { return s.round })
	nobodyWorking = autosynch.Threshold(func(s *shift) int { return s.working }).AtMost(0)
)

type autoCrew struct {
	autosynch.Monitor[shift]
	size int
}

func (c *autoCrew) lead(round int64) {
	c.Do(func(s *shift) { *s = shift{round, c.size} })
	must(c.When(context.Background(), nobodyWorking, func(*shift) {}))
}

func (c *autoCrew) awaitStart(round int64) {
	must(c.When(context.Background(), roundsStarted.AtLeast(round), func(*shift) {}))
}

func (c *autoCrew) finish() { c.Do(func(s *shift) { s.working-- }) }

// A condCrew broadcasts the start, and only its last worker signals the coordinator.
type condCrew struct {
	manual
	shift
	size              int
	started, finished *sync.Cond
}

func newCondCrew(n int) crew {
	c := &condCrew{size: n}
	c.started, c.finished = c.newCond(), c.newCond()
	return c
}

func (c *condCrew) lead(round int64) {
	c.Lock()
	c.shift = shift{round, c.size}
	c.Unlock()
	c.started.Broadcast()
	c.Lock()
	for c.test(c.working > 0) {
		c.wait(c.finished)
	}
	c.Unlock()
}

func (c *condCrew) awaitStart(round int64) {
	c.Lock()
	for c.test(c.round < round) {
		c.wait(c.started)
	}
	c.Unlock()
}

func (c *condCrew) finish() {
	c.Lock()
	c.working--
	last := c.working == 0
	c.Unlock()
	if last {
		c.finished.Signal()
	}
}

// A semaphoreCrew starts odd and even rounds on different semaphores. With only one,
// a worker that had finished could take the permit of another that had not yet woken.
type semaphoreCrew struct {
	size     int64
	started  [2]*structures.Semaphore
	finished *structures.Semaphore
}

func newSemaphoreCrew(n int) crew {
	size := int64(n)
	exhausted := func() *structures.Semaphore {
		s := structures.NewSemaphore(size, structures.Barging())
		must(s.Acquire(context.Background(), size))
		return s
	}
	return &semaphoreCrew{size, [2]*structures.Semaphore{exhausted(), exhausted()}, exhausted()}
}

func (c *semaphoreCrew) lead(round int64) {
	c.started[round%2].Release(c.size)
	must(c.finished.Acquire(context.Background(), c.size))
}

func (c *semaphoreCrew) awaitStart(round int64) {
	must(c.started[round%2].Acquire(context.Background(), 1))
}

func (c *semaphoreCrew) finish() { c.finished.Release(1) }
