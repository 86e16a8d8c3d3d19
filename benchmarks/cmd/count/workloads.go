package main

import (
	"context"
	"runtime"
	"sync"

	"golang.org/x/sync/semaphore"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/pbuffer"
	"github.com/autosynch/monitors/philosophers"
	"github.com/autosynch/monitors/rwticket"
	"github.com/autosynch/monitors/structures"
)

// A program does ops operations, and returns how many its shared state has counted.
type program func(ops int) (done int)

// A workload has one path of the library run over and over.
type workload struct {
	name, op   string
	ours, peer program // peer is nil if there is none
}

var workloads = []workload{
	{"lock", "Lock and Unlock of a free Mutex; sync.Mutex", locking[autosynch.Mutex], locking[sync.Mutex]},
	{"when", "a When that need not wait; sync.Mutex", whenAtOnce, locking[sync.Mutex]},
	{"exit", "a Do that satisfies none of 48 waiters", exitPastWaiters, nil},
	{"ring", "a turn among 48 goroutines, on Eq; a Cond for each", monitorRing, condRing},
	{"watermark", "a wait for a mark that nobody has waited for before", risingMarks, nil},
	{"await", "an item through one slot, with Await; Cond", awaitSlot, condSlot},
	{"queue", "an item through a Queue of one; channel", queueSlot, channelSlot},
	{"semaphore", "a permit that 48 queue for, and a yield; x/sync", ourPermit, xsyncPermit},
	{"rwticket", "a write lock that 48 queue for, and a yield; x/sync", ticketLock, xsyncPermit},
	{"pbuffer", "a put of 1 to 48 items, and a take by one of 48 consumers", batchHandOver, nil},
	{"table", "a meal among 48 philosophers, and a yield", meals, nil},
}

const crowd = 48

// must is for calls that only a context or Close could fail.
func must(err error) {
	if err != nil {
		panic(err)
	}
}

// shareOut calls op for each number below ops. Goroutine g of the crowd has the numbers
// that leave g when divided by the crowd, in rising order.
func shareOut(ops int, op func(g, number int)) {
	var group sync.WaitGroup
	for g := range crowd {
		group.Go(func() {
			for number := g; number < ops; number += crowd {
				op(g, number)
			}
		})
	}
	group.Wait()
}

// exchange runs a producer beside a consumer, and counts the items that arrive in order.
func exchange(ops int, put func(int), take func() int) (done int) {
	var producer sync.WaitGroup
	defer producer.Wait()
	producer.Go(func() {
		for item := range ops {
			put(item)
		}
	})
	for item := range ops {
		if take() == item {
			done++
		}
	}
	return done
}

// locking calls through an interface for both mutexes, so neither is inlined.
func locking[M any, L interface {
	*M
	sync.Locker
}](ops int) (done int) {
	mu := L(new(M))
	for range ops {
		mu.Lock()
		done++
		mu.Unlock()
	}
	return done
}

type tally struct{ done, turn int }

var (
	opsDone   = autosynch.Threshold(func(t *tally) int { return t.done })
	whoseTurn = autosynch.Eq(func(t *tally) int { return t.turn })
)

func countOne(t *tally) { t.done++ }

func doneIn(m *autosynch.Monitor[tally]) (done int) {
	m.Do(func(t *tally) { done = t.done })
	return done
}

func whenAtOnce(ops int) int {
	var m autosynch.Monitor[tally]
	for range ops {
		must(m.When(context.Background(), opsDone.Below(ops), countOne))
	}
	return doneIn(&m)
}

func exitPastWaiters(ops int) int {
	var (
		m       autosynch.Monitor[tally]
		waiters sync.WaitGroup
	)
	for g := range crowd {
		waiters.Go(func() { must(m.When(context.Background(), opsDone.Above(ops+g), countOne)) })
	}
	for m.Stats().Waiting < crowd {
		runtime.Gosched()
	}
	for range ops {
		m.Do(countOne)
	}
	done := doneIn(&m)
	m.Do(countOne) // This releases the first waiter, and each of them the next.
	waiters.Wait()
	return done
}

func (t *tally) passTurn() {
	t.done++
	t.turn = t.done % crowd
}

func monitorRing(ops int) int {
	var m autosynch.Monitor[tally]
	shareOut(ops, func(g, _ int) { must(m.When(context.Background(), whoseTurn.Is(g), (*tally).passTurn)) })
	return doneIn(&m)
}

func condRing(ops int) int {
	var (
		mu     sync.Mutex
		t      tally
		called [crowd]*sync.Cond
	)
	for g := range called {
		called[g] = sync.NewCond(&mu)
	}
	shareOut(ops, func(g, _ int) {
		mu.Lock()
		for t.turn != g {
			called[g].Wait()
		}
		t.passTurn()
		next := called[t.turn]
		mu.Unlock()
		next.Signal()
	})
	return t.done
}

func risingMarks(ops int) (done int) {
	var mark structures.Watermark[int]
	shareOut(ops, func(_, number int) {
		must(mark.Wait(context.Background(), number))
		done++
		mark.Advance(number + 1)
	})
	return done
}

type slot struct {
	item int
	full bool
}

func awaitSlot(ops int) int {
	var (
		mu autosynch.Mutex
		s  slot
	)
	return exchange(ops, func(item int) {
		mu.Lock()
		mu.Await(func() bool { return !s.full })
		s = slot{item, true}
		mu.Unlock()
	}, func() int {
		mu.Lock()
		mu.Await(func() bool { return s.full })
		item := s.item
		s.full = false
		mu.Unlock()
		return item
	})
}

func condSlot(ops int) int {
	var (
		mu sync.Mutex
		s  slot
	)
	emptied, filled := sync.NewCond(&mu), sync.NewCond(&mu)
	return exchange(ops, func(item int) {
		mu.Lock()
		for s.full {
			emptied.Wait()
		}
		s = slot{item, true}
		mu.Unlock()
		filled.Signal()
	}, func() int {
		mu.Lock()
		for !s.full {
			filled.Wait()
		}
		item := s.item
		s.full = false
		mu.Unlock()
		emptied.Signal()
		return item
	})
}

func queueSlot(ops int) int {
	q := structures.NewQueue[int](1)
	return exchange(ops, func(item int) { must(q.Put(context.Background(), item)) }, func() int {
		item, err := q.Take(context.Background())
		must(err)
		return item
	})
}

func channelSlot(ops int) int {
	c := make(chan int, 1)
	return exchange(ops, func(item int) { c <- item }, func() int { return <-c })
}

// queueUp yields while it holds the lock, so that on one processor the others queue for it.
func queueUp(ops int, lock, unlock func()) (done int) {
	shareOut(ops, func(int, int) {
		lock()
		before := done
		runtime.Gosched()
		done = before + 1
		unlock()
	})
	return done
}

func ourPermit(ops int) int {
	s := structures.NewSemaphore(1)
	return queueUp(ops, func() { must(s.Acquire(context.Background(), 1)) }, func() { s.Release(1) })
}

func xsyncPermit(ops int) int {
	s := semaphore.NewWeighted(1)
	return queueUp(ops, func() { must(s.Acquire(context.Background(), 1)) }, func() { s.Release(1) })
}

func ticketLock(ops int) int {
	var mu rwticket.RWMutex
	return queueUp(ops, mu.Lock, mu.Unlock)
}

// batchHandOver has each consumer want a size of its own. The buffer is small,
// so the producer cannot run far ahead of them.
func batchHandOver(ops int) (done int) {
	var (
		producer sync.WaitGroup
		batches  [crowd][crowd]int
		takes    [crowd]int
	)
	b := pbuffer.New[int](2 * crowd)
	producer.Go(func() {
		var src [crowd]int
		for number := range ops {
			must(b.Put(context.Background(), src[:number%crowd+1]...))
		}
	})
	shareOut(ops, func(g, _ int) {
		must(b.TakeInto(context.Background(), batches[g][:g+1]))
		takes[g]++
	})
	producer.Wait()
	for _, n := range takes {
		done += n
	}
	return done
}

func meals(ops int) (done int) {
	var eaten [crowd]int
	table := philosophers.NewTable(crowd)
	shareOut(ops, func(seat, _ int) {
		must(table.Eat(context.Background(), seat, func() {
			eaten[seat]++
			runtime.Gosched()
		}))
	})
	for _, n := range eaten {
		done += n
	}
	return done
}
