package contract

import (
	"context"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/internal/test/testkit"
)

// A Selectable presents an empty queue that has Ready and Drained, and room for 1,000 items.
type Selectable struct {
	Queue interface {
		Ready() <-chan struct{}
		Drained() <-chan struct{}
		Close()
		Snapshot() autosynch.Snapshot
	}
	Put     func(v int)
	PutAt   func(v int, at time.Time) // nil unless items can be delayed
	Take    func(context.Context) (int, error)
	TryTake func() (int, bool)
}

// RunSelect tests the rules of Ready and Drained on queues made by newQueue.
func RunSelect(t *testing.T, newQueue func() Selectable) {
	rules := map[string]func(*testing.T, Selectable){
		"ready":             readyFollowsTheItems,
		"drained":           drainedAfterTheLastItem,
		"closed when empty": closedWhenEmpty,
		"snapshot":          channelsAreObservers,
		"oldest first":      channelsAreListedOldestFirst,
		"nothing is lost":   selectsLoseNothing,
		"looking":           lookingCountsNothing,
		"no allocation":     askingAgainIsFree,
	}
	if newQueue().PutAt != nil {
		rules["time"] = readyOnTime
		t.Run("looking from outside the bubble", func(t *testing.T) { lookingServesNobody(t, newQueue()) })
	}
	for name, rule := range rules {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) { rule(t, newQueue()) })
		})
	}
	t.Run("no allocation outside a bubble", func(t *testing.T) { askingAgainIsFree(t, newQueue()) })
	t.Run("one bubble after another", func(t *testing.T) { channelsStayInTheirBubble(t, newQueue()) })
}

func fired(c <-chan struct{}) bool {
	synctest.Wait()
	return testkit.Fired(c)
}

func (q Selectable) mustTake(t *testing.T, want int) {
	t.Helper()
	v, ok := q.TryTake()
	require.True(t, ok)
	require.Equal(t, want, v)
}

func readyFollowsTheItems(t *testing.T, q Selectable) {
	for range 2 {
		ready := q.Queue.Ready()
		assert.False(t, fired(ready))
		assert.Equal(t, ready, q.Queue.Ready())
		q.Put(1)
		assert.True(t, fired(ready))
		assert.True(t, fired(q.Queue.Ready()))
		q.mustTake(t, 1)
	}
}

func drainedAfterTheLastItem(t *testing.T, q Selectable) {
	drained := q.Queue.Drained()
	q.Put(1)
	q.mustTake(t, 1)
	q.Put(2)
	q.Queue.Close()
	assert.False(t, fired(drained) || fired(q.Queue.Drained()))
	assert.True(t, fired(q.Queue.Ready()))
	require.NoError(t, testkit.ErrorOf(q.Take(t.Context())))
	assert.True(t, fired(drained) && fired(q.Queue.Drained()))
	assert.False(t, fired(q.Queue.Ready()))
}

func closedWhenEmpty(t *testing.T, q Selectable) {
	ready, drained := q.Queue.Ready(), q.Queue.Drained()
	q.Queue.Close()
	q.Queue.Close()
	assert.True(t, fired(drained))
	assert.False(t, fired(ready) || fired(q.Queue.Ready()))
	assert.Empty(t, q.Queue.Snapshot().Waiters)
}

func channelsAreObservers(t *testing.T, q Selectable) {
	assert.Empty(t, q.Queue.Snapshot().Waiters)
	for range 3 {
		q.Queue.Ready()
		q.Queue.Drained()
		time.Sleep(time.Second)
	}
	s := q.Queue.Snapshot()
	assert.Equal(t, 2, s.Stats.Waiting)
	assert.Regexp(t, `^2 waiting\n  Ready's channel is open; nothing to take, for 3s.*\n  Drained's channel is open, for 3s`, s.String())
	assert.True(t, s.Waiters[0].Observer && s.Waiters[1].Observer)
}

func channelsAreListedOldestFirst(t *testing.T, q Selectable) {
	autosynch.RecordCallSites(true)
	defer autosynch.RecordCallSites(false)
	q.Queue.Ready()
	q.Queue.Drained()
	q.Put(1)
	q.mustTake(t, 1)
	q.Queue.Ready()
	observers := q.Queue.Snapshot().Waiters
	require.Len(t, observers, 2)
	for i, name := range []string{"Drained", "Ready"} {
		assert.Contains(t, observers[i].Predicate, name)
		assert.NotEmpty(t, observers[i].CallSite)
	}
}

// lookingServesNobody takes a snapshot from outside a bubble in which a Take waits. By the
// real clock the item is long due, so a snapshot that served waiters would serve that one.
func lookingServesNobody(t *testing.T, q Selectable) {
	look, seen := make(chan struct{}), make(chan autosynch.Snapshot)
	go func() {
		<-look
		seen <- q.Queue.Snapshot()
	}()
	synctest.Test(t, func(t *testing.T) {
		q.PutAt(1, time.Now().Add(time.Hour))
		taker := testkit.Start(func() error { return testkit.ErrorOf(q.Take(t.Context())) })
		before := q.Queue.Snapshot()
		close(look)
		assert.Equal(t, before.Stats, (<-seen).Stats)
		assert.Equal(t, before, q.Queue.Snapshot())
		assert.NoError(t, taker.Err())
	})
}

// lookingCountsNothing shows that a snapshot asks no guard as an exit would.
func lookingCountsNothing(t *testing.T, q Selectable) {
	testkit.Start(func() error { return testkit.ErrorOf(q.Take(t.Context())) })
	first := q.Queue.Snapshot()
	assert.Equal(t, first.Stats, q.Queue.Snapshot().Stats)
}

func selectsLoseNothing(t *testing.T, q Selectable) {
	const items, selectors = 300, 3
	var sum, futile atomic.Int64
	var takers sync.WaitGroup
	for range selectors {
		takers.Go(func() {
			for tick := time.Tick(2); ; {
				select {
				case <-q.Queue.Ready():
					v, ok := q.TryTake()
					sum.Add(int64(v))
					if !ok {
						futile.Add(1)
					}
				case <-q.Queue.Drained():
					return
				case <-tick:
				}
			}
		})
	}
	testkit.RunActors(2, 1, func(a *testkit.Actor) {
		for v := 1 + a.ID; v <= items; v += 2 {
			q.Put(v)
			a.Pause()
			_ = a.Briefly(func(ctx context.Context) error {
				v, err := q.Take(ctx)
				sum.Add(int64(v))
				return err
			})
		}
	})
	q.Queue.Close()
	takers.Wait()
	assert.Equal(t, int64(items*(items+1)/2), sum.Load())
	assert.LessOrEqual(t, futile.Load(), int64(items*selectors), "a loop spins")
}

func askingAgainIsFree(t *testing.T, q Selectable) {
	testkit.SkipIfChecking(t)
	changes := []func(){func() {}, func() { q.Put(1) }, q.Queue.Close, func() { q.TryTake() }}
	if q.PutAt != nil {
		changes[0] = func() { q.PutAt(2, time.Now().Add(time.Hour)) }
	}
	for i, change := range changes {
		change()
		assert.Zero(t, testing.AllocsPerRun(20, func() {
			q.Queue.Ready()
			q.Queue.Drained()
		}), "after change %d", i)
	}
}

func readyOnTime(t *testing.T, q Selectable) {
	start, ready := time.Now(), q.Queue.Ready()
	q.PutAt(3, start.Add(3*time.Second))
	q.PutAt(1, start.Add(time.Second))
	q.PutAt(2, start.Add(2*time.Second))
	<-ready
	assert.Equal(t, time.Second, time.Since(start))
	q.mustTake(t, 1)

	ready = q.Queue.Ready()
	require.NoError(t, testkit.ErrorOf(q.Take(t.Context())))
	assert.True(t, testkit.Fired(ready), "the item was there, although a Take got it")

	<-q.Queue.Ready()
	assert.Equal(t, 3*time.Second, time.Since(start))
	q.mustTake(t, 3)
}

// A fault here is fatal: the runtime guards a bubble's channels and timers.
func channelsStayInTheirBubble(t *testing.T, q Selectable) {
	var abandoned []<-chan struct{}
	abandon := func(t *testing.T) {
		if q.PutAt != nil {
			q.PutAt(-len(abandoned)-1, time.Date(2200, 1, 1, 0, 0, 0, 0, time.UTC))
		}
		for _, c := range []<-chan struct{}{q.Queue.Ready(), q.Queue.Drained()} {
			assert.NotContains(t, abandoned, c)
			abandoned = append(abandoned, c)
		}
	}
	use := func(t *testing.T) {
		q.Put(1)
		q.mustTake(t, 1)
	}
	wait := func(t *testing.T) {
		time.AfterFunc(time.Millisecond, func() { q.Put(1) })
		<-q.Queue.Ready()
		q.mustTake(t, 1)
	}
	for _, next := range []func(*testing.T){abandon, use, wait} {
		synctest.Test(t, abandon)
		synctest.Test(t, next)
		synctest.Test(t, abandon)
		next(t)
	}
	outside := q.Queue.Ready()
	synctest.Test(t, wait)
	assert.True(t, testkit.Fired(outside))
	q.Queue.Close()
}
