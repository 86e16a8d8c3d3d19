package autosynch_test

import (
	"context"
	"runtime"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/internal/test/testkit"
)

const (
	million = 1_000_000
	// leeway covers the records that a monitor keeps for reuse.
	leeway = 512 << 10
)

func TestObserversComeAndGo(t *testing.T) {
	testkit.SkipIfChecking(t)
	n := 50_000
	if *heavy {
		n = million
	}
	var m monitor
	before := testkit.LiveHeap()
	for i := range n {
		m.Notify(background, items.Above(i).Or(closed))
	}
	require.Equal(t, n, m.Stats().Waiting)
	m.Notify(t.Context(), turn.Is(1)) // One stays, and must not pin the rest's memory.
	m.Do(addItems(n / 2))
	require.Equal(t, n/2+1, m.Stats().Waiting)
	m.Do(closeWorld)

	stats := m.Stats()
	assert.Equal(t, 1, stats.Waiting)
	assert.Less(t, stats.Evaluations, uint64(3*n))
	assert.Less(t, testkit.LiveHeap()-before, int64(leeway))
	require.NoError(t, m.Audit())
}

func TestMillionGoroutines(t *testing.T) {
	if !*heavy {
		t.Skip("needs -heavy, 5 GB, and no race detector")
	}
	var m *monitor
	parkAll := func() {
		m = new(monitor)
		var wg sync.WaitGroup
		for i := range million {
			wg.Go(func() { assert.NoError(t, m.When(background, items.Above(i).Or(closed), addItems(1))) })
		}
		for m.Stats().Waiting < million {
			runtime.Gosched()
		}
		m.Do(addItems(1))
		wg.Wait()
	}
	parkAll()
	stats := m.Stats()
	assert.EqualValues(t, million, stats.Wakeups)
	assert.LessOrEqual(t, stats.Evaluations, uint64(5*million+million/2), "some also look at their successors")

	// The runtime keeps a record of every goroutine, so weigh the monitor alone.
	with := testkit.LiveHeap()
	runtime.KeepAlive(m)
	m = nil
	assert.Less(t, with-testkit.LiveHeap(), int64(leeway))
}

func TestTimedOutWaitsDoNotPileUp(t *testing.T) {
	testkit.SkipIfChecking(t)
	synctest.Test(t, func(t *testing.T) {
		const waits = 20_000
		var m monitor
		crowd(t, &m, 10, func(int) predicate { return closed }, nothing)
		before := testkit.LiveHeap()
		for i := range waits {
			ctx, cancel := context.WithTimeout(background, time.Second)
			fresh := autosynch.Eq(func(w *world) int { return w.turn - i }) //autosynchvet:ignore Made afresh on purpose.
			err := m.When(ctx, items.Above(i).Or(fresh.Is(1)).Or(window.At(i).Above(0).And(turn.Is(0))), nothing)
			cancel()
			require.ErrorIs(t, err, context.DeadlineExceeded)
		}
		assert.Less(t, testkit.LiveHeap()-before, int64(leeway))
		buckets, indexes, clauses, _ := m.Footprint()
		assert.Equal(t, []int{1, 1}, []int{buckets, indexes})
		assert.Zero(t, clauses)
		evaluations, _ := cost(&m, nothing)
		assert.Equal(t, 1, evaluations, "finished expressions are not evaluated")
	})
}

type payload = testkit.Payload

//autosynchvet:ignore The expressions are made afresh on purpose.
func TestFinishedWaitKeepsNothingAlive(t *testing.T) {
	pointer := autosynch.Eq(func(*world) *payload { return nil })
	var table autosynch.Table[*payload, int]
	byPointer := autosynch.EqTable(func(*world) *autosynch.Table[*payload, int] { return &table })
	for kind, holding := range map[string]func(*payload) predicate{
		"key":       pointer.Is,
		"table key": func(p *payload) predicate { return byPointer.At(p).Is(1) },
		"clause":    func(p *payload) predicate { return pointer.Is(p).And(turn.Is(0)) },
		"Func":      func(p *payload) predicate { return autosynch.Func(func(*world) bool { return p == nil }) },
		"Threshold": func(p *payload) predicate {
			return autosynch.Threshold(func(*world) int { runtime.KeepAlive(p); return 0 }).Above(0)
		},
	} {
		t.Run(kind, func(t *testing.T) {
			for _, wait := range blockingForms {
				inBothModes(t, func(t *testing.T, m *monitor) {
					stays := startWhen(background, m, closed, nothing)
					p, reachable := testkit.NewPayload()
					waitFor := holding(p).Or(turn.Is(1))
					call := testkit.Start(func() error { return wait(t.Context(), m, waitFor) })
					m.Do(setTurn(1))
					require.NoError(t, call.Err())
					synctest.Wait()
					assert.False(t, reachable())
					m.Do(closeWorld)
					require.NoError(t, stays.Err())
				})
			}
		})
	}
}
