package workload

import (
	"sync"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/benchmarks/internal/load"
	"github.com/autosynch/monitors/rwticket"
)

// The mechanisms of Uncontended.
const (
	Mutex = "Mutex"
	Do    = "Do"
	When  = "When"
)

// Uncontended has one goroutine add to a counter.
var Uncontended = define(Suite{
	Name: "Uncontended", Title: "Uncontended monitor", Sizes: []int{1}, Peers: []string{Mutex},
	Op: "one entry and exit",
}, runScript, []impl[script]{
	scripted(Do, plainOnly, func(r *load.Run) { countWithDo(r, new(autosynch.Monitor[counter])) }),
	scripted(Mutex, plainOnly, countWithMutex),
	scripted(When, bothContexts, func(r *load.Run) {
		m, ctx := new(autosynch.Monitor[counter]), r.NewWorker().Ctx
		expectCount(r, m, r.Alone(func(n int) {
			for i := range int64(n) {
				must(m.When(ctx, counted.AtLeast(i), increment))
			}
		}))
	}),
	scripted("WhenOr", bothContexts, func(r *load.Run) {
		m, ctx := new(autosynch.Monitor[counter]), r.NewWorker().Ctx
		expectCount(r, m, r.Alone(func(n int) {
			for i := range int64(n) {
				must(m.When(ctx, counted.AtLeast(i).Or(counterClosed), increment))
			}
		}))
	}),
	scripted("EnterExit", plainOnly, func(r *load.Run) {
		m := new(autosynch.Monitor[counter])
		expectCount(r, m, r.Alone(func(n int) {
			for range n {
				m.Enter().n++
				m.Exit()
			}
		}))
	}),
})

type counter struct {
	n      int64
	closed bool
}

var (
	counted       = autosynch.Threshold(func(c *counter) int64 { return c.n })
	counterClosed = autosynch.Func(func(c *counter) bool { return c.closed })
)

func increment(c *counter) { c.n++ }

func expectCount(r *load.Run, m *autosynch.Monitor[counter], want int64) {
	m.Do(func(c *counter) { r.Expect("count", c.n, want) })
}

func countWithDo(r *load.Run, m *autosynch.Monitor[counter]) {
	expectCount(r, m, r.Alone(func(n int) {
		for range n {
			m.Do(increment)
		}
	}))
}

// guarded keeps a count beside its lock, as a monitor does.
type guarded[L any] struct {
	lock L
	n    int64
}

func (g *guarded[L]) measure(r *load.Run, loop func(n int)) {
	ops := r.Alone(loop)
	r.Expect("count", g.n, ops)
}

func countWithMutex(r *load.Run) {
	g := new(guarded[sync.Mutex])
	g.measure(r, func(n int) {
		for range n {
			g.lock.Lock()
			g.n++
			g.lock.Unlock()
		}
	})
}

// UncontendedRead calls the locks directly, so that their fast paths are inlined.
var UncontendedRead = define(Suite{
	Name: "UncontendedRead", Title: "rwticket, inlined read", Sizes: []int{1}, Peers: []string{SyncRWMutex},
	Op: "one RLock and RUnlock",
}, runScript, []impl[script]{
	scripted(Package, plainOnly, func(r *load.Run) {
		g := new(guarded[rwticket.RWMutex])
		g.measure(r, func(n int) {
			for range n {
				g.lock.RLock()
				g.n++
				g.lock.RUnlock()
			}
		})
	}),
	scripted(SyncRWMutex, plainOnly, func(r *load.Run) {
		g := new(guarded[sync.RWMutex])
		g.measure(r, func(n int) {
			for range n {
				g.lock.RLock()
				g.n++
				g.lock.RUnlock()
			}
		})
	}),
})

// UncontendedWrite is UncontendedRead for the write lock.
var UncontendedWrite = define(Suite{
	Name: "UncontendedWrite", Title: "rwticket, inlined write", Sizes: []int{1}, Peers: []string{SyncRWMutex},
	Op: "one Lock and Unlock",
}, runScript, []impl[script]{
	scripted(Package, plainOnly, func(r *load.Run) {
		g := new(guarded[rwticket.RWMutex])
		g.measure(r, func(n int) {
			for range n {
				g.lock.Lock()
				g.n++
				g.lock.Unlock()
			}
		})
	}),
	scripted(SyncRWMutex, plainOnly, func(r *load.Run) {
		g := new(guarded[sync.RWMutex])
		g.measure(r, func(n int) {
			for range n {
				g.lock.Lock()
				g.n++
				g.lock.Unlock()
			}
		})
	}),
})
