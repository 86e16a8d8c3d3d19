package structures_test

import (
	"cmp"
	"context"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"

	"github.com/autosynch/monitors/internal/test/contract"
	"github.com/autosynch/monitors/internal/test/testkit"
	"github.com/autosynch/monitors/structures"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// selectOn waits as the user of a Notify method does.
func selectOn(ctx context.Context, c <-chan struct{}) error {
	select {
	case <-c:
	case <-ctx.Done():
	}
	if testkit.Fired(c) {
		return nil
	}
	return ctx.Err()
}

// inEach runs test in a bubble for each of the variants.
func inEach[V any](t *testing.T, variants map[string]V, test func(*testing.T, V)) {
	for name, v := range variants {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) { test(t, v) })
		})
	}
}

func putGate(q queue[int]) contract.Gate {
	q.TryPut(0)
	return contract.Gate{Wait: q.Put, Admit: func(int) { q.TryTake() }, Snapshot: q.Snapshot, Close: q.Close}
}

func takeGate(q queue[int]) contract.Gate {
	return contract.Gate{
		Wait:     func(ctx context.Context, _ int) error { return testkit.ErrorOf(q.Take(ctx)) },
		Admit:    func(i int) { q.TryPut(i) },
		Snapshot: q.Snapshot,
		Close:    q.Close,
	}
}

func semaphoreGate(opts ...structures.SemaphoreOption) contract.Gate {
	sem := structures.NewSemaphore(2, opts...)
	sem.TryAcquire(2)
	return contract.Gate{
		Wait:     func(ctx context.Context, _ int) error { return sem.Acquire(ctx, 2) },
		Admit:    func(int) { sem.Release(2) },
		Snapshot: sem.Snapshot,
		Close:    sem.Close,
	}
}

var gates = map[string]func() contract.Gate{
	"Queue.Put":                     func() contract.Gate { return putGate(structures.NewQueue[int](1)) },
	"Queue.Take":                    func() contract.Gate { return takeGate(structures.NewQueue[int](1)) },
	"PriorityQueue.Put":             func() contract.Gate { return putGate(structures.NewPriorityQueue(1, cmp.Compare[int])) },
	"PriorityQueue.Take":            func() contract.Gate { return takeGate(structures.NewPriorityQueue(1, cmp.Compare[int])) },
	"Semaphore":                     func() contract.Gate { return semaphoreGate() },
	"Semaphore, barging":            func() contract.Gate { return semaphoreGate(structures.Barging()) },
	"Semaphore, waiting for resize": func() contract.Gate { return semaphoreGate(structures.WaitForResize()) },
	"Queue.Take, after ForcePut": func() contract.Gate {
		q := structures.NewQueue[int](1)
		gate := takeGate(q)
		gate.Admit = func(i int) { _, _, _ = q.ForcePut(i) }
		return gate
	},
	"Semaphore.Drain": func() contract.Gate {
		sem := structures.NewSemaphore(1)
		sem.TryAcquire(1)
		return contract.Gate{
			Wait:      func(ctx context.Context, _ int) error { return sem.Drain(ctx) },
			Admit:     func(int) { sem.Release(1) },
			Snapshot:  sem.Snapshot,
			OpensOnce: true,
		}
	},
	"Watermark": func() contract.Gate {
		w := new(structures.Watermark[int])
		return contract.Gate{
			Wait:     func(ctx context.Context, i int) error { return w.Wait(ctx, i+1) },
			Admit:    func(i int) { w.Advance(i + 1) },
			Snapshot: w.Snapshot,
			Close:    w.Close,
			Personal: true,
		}
	},
	// Call i has turn 2i+1, and is held up by the turn before it.
	"Sequencer": func() contract.Gate {
		q := new(structures.Sequencer)
		return contract.Gate{
			Wait: func(ctx context.Context, i int) error { return q.Do(ctx, uint64(2*i+1), func() {}) },
			Admit: func(i int) {
				for turn := range i + 1 {
					q.Skip(uint64(2 * turn))
				}
			},
			Snapshot: q.Snapshot,
			Personal: true,
		}
	},
	"Latch": func() contract.Gate {
		l := structures.NewLatch(1)
		return contract.Gate{
			Wait:      func(ctx context.Context, _ int) error { return l.Wait(ctx) },
			Admit:     func(int) { l.CountDown() },
			Snapshot:  l.Snapshot,
			OpensOnce: true,
		}
	},
	"Pool": func() contract.Gate {
		p := new(factory).pool(1)
		held := must(p.Acquire(context.Background()))
		return contract.Gate{
			Wait: func(ctx context.Context, _ int) error {
				lease, err := p.Acquire(ctx)
				if err == nil {
					held = lease
				}
				return err
			},
			Admit:    func(int) { held.Release() },
			Snapshot: p.Snapshot,
			Close:    p.Close,
		}
	},
	"KeyedMutex": func() contract.Gate {
		km := new(structures.KeyedMutex[string])
		held := must(km.Lock(context.Background(), "key"))
		return contract.Gate{
			Wait: func(ctx context.Context, _ int) error {
				unlock, err := km.Lock(ctx, "key")
				if err == nil {
					held = unlock
				}
				return err
			},
			Admit:    func(int) { held() },
			Snapshot: km.Snapshot,
		}
	},
	"KeyedMutex.RLock": func() contract.Gate {
		km := new(structures.KeyedMutex[string])
		held := must(km.Lock(context.Background(), "key"))
		return contract.Gate{
			Wait:      func(ctx context.Context, _ int) error { return testkit.ErrorOf(km.RLock(ctx, "key")) },
			Admit:     func(int) { held() },
			Snapshot:  km.Snapshot,
			OpensOnce: true,
		}
	},
}

func TestContract(t *testing.T) {
	for name, newGate := range gates {
		t.Run(name, func(t *testing.T) { contract.Run(t, newGate) })
	}
}

func TestTimeoutsLeaveNothing(t *testing.T) {
	t.Run("Watermark", func(t *testing.T) {
		contract.TimeoutsLeaveNothing(t, gates["Watermark"](), testkit.Size(20_000, 1_000_000))
	})
	if testing.Short() {
		return // With fewer calls each, the others could not show a leak.
	}
	for _, name := range []string{"Queue.Take", "Semaphore", "Latch", "Pool", "KeyedMutex"} {
		t.Run(name, func(t *testing.T) { contract.TimeoutsLeaveNothing(t, gates[name](), 20_000) })
	}
	t.Run("Sequencer", func(t *testing.T) {
		var q structures.Sequencer
		wait := func(ctx context.Context, i int) error { return q.Do(ctx, uint64(i+1), func() {}) }
		contract.TimeoutsLeaveNothing(t, contract.Gate{Wait: wait, Snapshot: q.Snapshot}, 20_000)
	})
}

func TestSelecting(t *testing.T) {
	type selectable struct {
		contract.Gate
		notify func(context.Context) <-chan struct{}
	}
	inEach(t, map[string]func() selectable{
		"Watermark": func() selectable {
			w := new(structures.Watermark[int])
			return selectable{
				contract.Gate{Admit: func(int) { w.Advance(1) }, Snapshot: w.Snapshot},
				func(ctx context.Context) <-chan struct{} { return w.Notify(ctx, 1) },
			}
		},
		"Latch": func() selectable {
			l := structures.NewLatch(1)
			return selectable{contract.Gate{Admit: func(int) { l.CountDown() }, Snapshot: l.Snapshot}, l.Notify}
		},
	}, func(t *testing.T, newSelectable func() selectable) {
		s := newSelectable()
		ctx, cancel := context.WithCancel(t.Context())
		abandoned, wanted := s.notify(ctx), s.notify(context.Background())
		receiver := testkit.Start(func() error { return selectOn(t.Context(), wanted) })
		assert.Equal(t, 2, s.Snapshot().Stats.Waiting)
		cancel()
		assert.True(t, receiver.Blocked())
		assert.Equal(t, 1, s.Snapshot().Stats.Waiting, "an abandoned select leaves nothing registered")

		s.Admit(0)
		assert.NoError(t, receiver.Err())
		assert.False(t, testkit.Fired(abandoned))
		assert.True(t, testkit.Fired(s.notify(t.Context())))
		assert.False(t, testkit.Fired(s.notify(ctx)), "a done context wins")
		assert.Zero(t, s.Snapshot().Stats.Waiting)
	})
}

func TestConstructorsRejectBadArguments(t *testing.T) {
	for want, f := range map[string]func(){
		"queue capacity is not positive":            func() { structures.NewQueue[int](0) },
		"NewPriorityQueue with a nil comparison":    func() { structures.NewPriorityQueue[int](1, nil) },
		"semaphore size is negative":                func() { structures.NewSemaphore(-1) },
		"latch count is negative":                   func() { structures.NewLatch(-1) },
		"number of barrier parties is not positive": func() { structures.NewBarrier(0) },
		"pool size is not positive":                 func() { new(factory).pool(0) },
		"NewPool with a nil create function":        func() { structures.NewPool[int](1, nil, nil) },
	} {
		assert.PanicsWithValue(t, "structures: "+want, f)
	}
}
