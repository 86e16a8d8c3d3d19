package workload

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/benchmarks/internal/load"
)

// Tags names the kinds of tagged condition, as mechanisms.
var Tags = []string{"Eq", "Threshold", "Table"}

// Func names untagged conditions, as a mechanism.
const Func = "Func"

// ScannedList names the monitor that tries every waiter on each exit.
const ScannedList = "ScannedList"

// LockAndLeave changes what n parked waiters depend on, and satisfies none.
var LockAndLeave = define(Suite{
	Name: "LockAndLeave", Title: "Lock and leave", Sizes: []int{1, 8, 64, 512, 8192}, Peers: []string{ScannedList},
	Op: "one entry that changes the state and satisfies nobody; n counts the parked waiters",
}, driveLockAndLeave, append(taggedBoards(plainOnly),
	impl[board]{Func, plainOnly, newAutoBoard(func(key int) autosynch.Predicate[notices] {
		return autosynch.Func(func(s *notices) bool { return s.value == key }) //autosynchvet:ignore measures the untagged path
	})},
	impl[board]{Await, plainOnly, func(int) board { return new(mutexBoard) }},
	impl[board]{ScannedList, plainOnly, func(int) board { return new(scannedBoard) }},
))

func taggedBoards(c contexts) []impl[board] {
	return []impl[board]{
		{Tags[0], c, newAutoBoard(postedValue.Is)},
		{Tags[1], c, newAutoBoard(postedLevel.AtLeast)},
		{Tags[2], c, func(int) board { return new(tableBoard) }},
	}
}

// A board has a distinct condition for each positive key.
type board interface {
	// await waits until key is posted.
	await(ctx context.Context, key int)
	// post satisfies the waiter of a positive key. With any other, it writes a
	// value that the first waiter depends on.
	post(key int)
}

// parkWaiters parks a goroutine for each context, on keys from one upwards, and
// returns the function that releases them.
func parkWaiters(r *load.Run, b board, contexts []context.Context) (release func()) {
	var (
		waiters  sync.WaitGroup
		released atomic.Int64
	)
	load.Spawn(&waiters, len(contexts), func(i int) {
		b.await(contexts[i], i+1)
		r.Expect("key of the waiter released next", int64(i+1), released.Add(1))
		b.post(i + 2)
	})
	return func() {
		r.Expect("waiters released early", released.Load(), 0)
		b.post(1)
		waiters.Wait()
	}
}

func newContexts(r *load.Run) []context.Context {
	contexts := make([]context.Context, r.N)
	for i := range contexts {
		contexts[i] = r.NewWorker().Ctx
	}
	return contexts
}

func driveLockAndLeave(r *load.Run, b board) {
	release := parkWaiters(r, b, newContexts(r))
	r.Alone(func(n int) {
		for i := range n {
			b.post(-i)
		}
	})
	release()
}

type notices struct {
	value int
	table autosynch.Table[int, int]
}

var (
	postedValue = autosynch.Eq(func(s *notices) int { return s.value })
	postedLevel = autosynch.Threshold(func(s *notices) int { return s.value })
	postedEntry = autosynch.EqTable(func(s *notices) *autosynch.Table[int, int] { return &s.table })
)

// The boards do not embed their monitors, so they report no counts: releasing
// the waiters would add to them.
type autoBoard struct {
	m      autosynch.Monitor[notices]
	posted func(key int) autosynch.Predicate[notices]
}

func newAutoBoard(posted func(key int) autosynch.Predicate[notices]) func(int) board {
	return func(int) board { return &autoBoard{posted: posted} }
}

func (b *autoBoard) await(ctx context.Context, key int) {
	must(b.m.When(ctx, b.posted(key), func(*notices) {}))
}

func (b *autoBoard) post(key int) { b.m.Do(func(s *notices) { s.value = key }) }

type tableBoard struct{ m autosynch.Monitor[notices] }

func (b *tableBoard) await(ctx context.Context, key int) {
	must(b.m.When(ctx, postedEntry.At(key).Is(key), func(*notices) {}))
}

func (b *tableBoard) post(key int) { b.m.Do(func(s *notices) { s.table.Set(max(key, 1), key) }) }

type mutexBoard struct {
	mu    autosynch.Mutex
	value int
}

func (b *mutexBoard) await(_ context.Context, key int) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.mu.Await(func() bool { return b.value == key })
}

func (b *mutexBoard) post(key int) {
	b.mu.Lock()
	b.value = key
	b.mu.Unlock()
}

// A scannedBoard tries its waiters' conditions in turn on each exit, until one
// holds. Abseil's Mutex and Guava's Monitor work that way.
type scannedBoard struct {
	mu      sync.Mutex
	value   int
	waiters []scannedWaiter
}

type scannedWaiter struct {
	holds func() bool
	woken *sync.Cond
}

func (b *scannedBoard) await(_ context.Context, key int) {
	b.mu.Lock()
	defer b.unlock()
	me := scannedWaiter{func() bool { return b.value == key }, sync.NewCond(&b.mu)}
	for !me.holds() {
		b.waiters = append(b.waiters, me)
		me.woken.Wait()
	}
}

func (b *scannedBoard) post(key int) {
	b.mu.Lock()
	b.value = key
	b.unlock()
}

func (b *scannedBoard) unlock() {
	defer b.mu.Unlock()
	for i, w := range b.waiters {
		if w.holds() {
			b.waiters = slices.Delete(b.waiters, i, i+1)
			w.woken.Signal()
			return
		}
	}
}
