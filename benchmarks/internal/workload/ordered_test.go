package workload

import (
	"context"
	"sync"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"

	"github.com/autosynch/monitors/benchmarks/internal/load"
	"github.com/autosynch/monitors/philosophers"
)

// Each of these tests holds a baseline and the type that it stands beside to the same order.

// arrivals makes calls one by one, and notes the order in which they get through.
type arrivals struct {
	mu      sync.Mutex
	through []int
}

// arrive returns once the call has returned or blocked.
func (a *arrivals) arrive(id int, call func(*load.Worker)) {
	go func() {
		call(&load.Worker{ID: id, Ctx: context.Background()})
		a.mu.Lock()
		defer a.mu.Unlock()
		a.through = append(a.through, id)
	}()
	synctest.Wait()
}

// news returns the calls that have got through since it was last asked.
func (a *arrivals) news() (ids []int) {
	synctest.Wait()
	a.mu.Lock()
	defer a.mu.Unlock()
	ids, a.through = a.through, nil
	return ids
}

func TestReactorsBindInOrderOfArrival(t *testing.T) {
	for _, newReactor := range []func(int) reactor{newOrderedReactor, func(int) reactor { return new(packageReactor) }} {
		synctest.Test(t, func(t *testing.T) {
			x, a := newReactor(4), new(arrivals)
			for _, id := range []int{3, 0, 2, 1} {
				a.arrive(id, func(w *load.Worker) { x.bond(w, hydrogen) })
			}
			for _, want := range [][]int{{3, 0, 4}, {2, 1, 4}} {
				a.arrive(4, func(w *load.Worker) { x.bond(w, oxygen) })
				assert.ElementsMatch(t, want, a.news())
			}
		})
	}
}

func TestNoPhilosopherIsOvertaken(t *testing.T) {
	for _, newDinner := range []func(int) dinner{newOrderedDinner, func(n int) dinner { return philosophers.NewTable(n) }} {
		synctest.Test(t, func(t *testing.T) {
			d, a, full := newDinner(5), new(arrivals), make(chan struct{})
			a.arrive(0, func(w *load.Worker) { must(d.Eat(w.Ctx, 0, func() { <-full })) })
			a.arrive(1, func(w *load.Worker) { must(d.Eat(w.Ctx, 1, func() {})) })
			// Seat 2 finds both of its forks free, but seat 1 asked for one of them first.
			a.arrive(2, func(w *load.Worker) { must(d.Eat(w.Ctx, 2, func() {})) })
			assert.Empty(t, a.news())
			close(full)
			assert.Len(t, a.news(), 3)
		})
	}
}

func TestBuffersServeTheOldestTakeThatCanBeMet(t *testing.T) {
	for _, newBuffer := range []func(int) paramBuffer{newOrderedParamBuffer, newPackageParamBuffer} {
		synctest.Test(t, func(t *testing.T) {
			b, a := newBuffer(5), new(arrivals)
			for id, size := range []int{9, 4, 3, 2, 2} {
				a.arrive(id, func(w *load.Worker) { b.take(w, make([]int, size)) })
			}
			b.put(&load.Worker{ID: 5, Ctx: t.Context()}, make([]int, 6))
			assert.ElementsMatch(t, []int{1, 3}, a.news())
			b.Close()
			assert.ElementsMatch(t, []int{0, 2, 4}, a.news())
		})
	}
}

func TestConnectionsServeTheOldestStream(t *testing.T) {
	for _, newConn := range []func(int) connection{newOrderedConn, newMonitorConn} {
		synctest.Test(t, func(t *testing.T) {
			c, a := newConn(6), new(arrivals)
			for _, stream := range []int{5, 0, 4, 1, 3, 2} {
				a.arrive(stream, func(*load.Worker) { c.reserve(stream) })
			}
			c.open()
			assert.ElementsMatch(t, []int{5, 0, 4, 1}, a.news())
			c.acknowledge(0)
			assert.Equal(t, []int{3}, a.news())
			c.close()
			assert.Equal(t, []int{2}, a.news())
		})
	}
}
