package structures_test

import (
	"context"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/autosynch/monitors/internal/test/testkit"
	"github.com/autosynch/monitors/structures"
)

func checkBy(b behaviour) func(context.Context, int) error {
	return func(ctx context.Context, _ int) error { return b(ctx) }
}

// A stopwatch notes when things happen.
type stopwatch struct {
	start time.Time
	mu    sync.Mutex
	laps  []time.Duration
}

func (w *stopwatch) lap() {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.laps = append(w.laps, time.Since(w.start))
}

func (w *stopwatch) read() []time.Duration {
	synctest.Wait()
	w.mu.Lock()
	defer w.mu.Unlock()
	return slices.Clone(w.laps)
}

func TestMinIdleIsKeptWithinTheSize(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var f factory
		p := f.poolWith(poolConfig{Size: 3, MinIdle: 2, MaxIdleTime: time.Minute})
		assert.Equal(t, 2, countsAtRest(p).Idle, "from the start")
		first := must(p.Acquire(t.Context()))
		assert.Equal(t, 2, countsAtRest(p).Idle)
		second, _ := p.TryAcquire()
		assert.Equal(t, 1, countsAtRest(p).Idle)
		p.Resize(5)
		assert.Equal(t, 2, countsAtRest(p).Idle)
		first.Discard()
		second.Discard()

		time.Sleep(time.Minute)
		assert.Equal(t, structures.PoolCounts{Size: 5, Idle: 2, Loans: 2, Created: 6, Destroyed: 4, Expired: 2}, countsAtRest(p))
		p.Reset()
		assert.Equal(t, 2, countsAtRest(p).Idle)
		shutDown(t, p)
		time.Sleep(time.Hour)
		assert.EqualValues(t, 8, f.made.Load())
		assert.Zero(t, f.alive.Load())
	})
}

func TestWarmingUpHoldsUpNoCaller(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		f := factory{onCreate: inTurn(after(0, nil), after(0, nil), after(forever, nil), after(forever, nil), after(forever, nil), after(0, nil))}
		p := f.poolWith(poolConfig{Size: 6, MinIdle: 3})
		defer p.Close()
		assert.Equal(t, 1, countsAtRest(p).Creating)
		for range 3 { // The third finds only spares that hang, and has a dial of its own.
			assert.False(t, startLease(t.Context(), p, 1).Blocked())
		}
		assert.Zero(t, p.Counts().WaitTime)
	})
}

func TestSparesBackOff(t *testing.T) {
	const ms = time.Millisecond
	synctest.Test(t, func(t *testing.T) {
		tries := stopwatch{start: time.Now()}
		var up atomic.Bool
		f := factory{onCreate: func(context.Context) error {
			tries.lap()
			time.Sleep(ms)
			if up.Load() {
				return nil
			}
			return errDial
		}}
		p := f.poolWith(poolConfig{Size: 4, MinIdle: 3})
		defer shutDown(t, p)
		time.Sleep(time.Second)
		assert.Equal(t, []time.Duration{0, 0, 0, 101 * ms, 302 * ms, 703 * ms}, tries.read())
		time.Sleep(time.Hour)
		laps := tries.read()
		assert.Equal(t, 30*time.Second+ms, laps[len(laps)-1]-laps[len(laps)-2])

		up.Store(true)
		must(acquireWithin(p, 2*ms)).Discard()
		time.Sleep(ms)
		assert.Equal(t, 3, countsAtRest(p).Idle, "a success ends the pause")
	})
}

func TestAPingIsNotAUse(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var f factory
		var pings atomic.Int32
		p := f.poolWith(poolConfig{Size: 5, MaxIdleTime: time.Minute, CheckEvery: 30 * time.Second, Check: func(context.Context, int) error {
			pings.Add(1)
			return nil
		}})
		releaseAll(must(p.AcquireN(t.Context(), 5)))
		time.Sleep(time.Minute - 1)
		assert.Equal(t, 5, countsAtRest(p).Idle)
		time.Sleep(time.Nanosecond)
		assert.Equal(t, structures.PoolCounts{Size: 5, Loans: 5, Waits: 1, Created: 5, Destroyed: 5, Expired: 5}, countsAtRest(p))
		assert.EqualValues(t, 5, pings.Load())
	})
}

func TestAFailedCheckRetiresItsResource(t *testing.T) {
	inEach(t, map[string]bool{"error": false, "panic": true}, func(t *testing.T, panics bool) {
		logged := captureLog(t)
		var f factory
		p := f.poolWith(poolConfig{Size: 2, CheckEvery: time.Second, Check: func(_ context.Context, id int) error {
			switch {
			case id == 2:
				return nil
			case panics:
				panic("ping")
			}
			return errDial
		}})
		defer p.Close()
		releaseAll(must(p.AcquireN(t.Context(), 2)))
		time.Sleep(time.Second)
		assert.EqualValues(t, 1, countsAtRest(p).Destroyed)
		assert.Equal(t, 2, must(p.Acquire(t.Context())).Value())
		assert.Equal(t, panics, strings.Contains(logged.String(), "panic in a pool's Check: ping"))
	})
}

func TestACheckGivesWayToCallers(t *testing.T) {
	inEach(t, map[string]error{"still fit": nil, "spoilt": errDial}, func(t *testing.T, verdict error) {
		var f factory
		var checked atomic.Int32
		p := f.poolWith(poolConfig{Size: 2, CheckEvery: time.Second, Check: func(ctx context.Context, id int) error {
			checked.Store(int32(id))
			<-ctx.Done()
			return verdict
		}})
		defer p.Close()
		releaseAll(must(p.AcquireN(t.Context(), 2)))
		time.Sleep(time.Minute)
		drain := testkit.Start(func() error { return p.Drain(t.Context()) })
		assert.Equal(t, []bool{true}, mentions(p, "1 idle, 1 being checked"))
		first := must(p.Acquire(t.Context()))
		assert.NotEqualValues(t, checked.Load(), first.Value())
		second := must(p.Acquire(t.Context()))
		assert.Equal(t, verdict == nil, second.Value() == int(checked.Load()))
		assert.Zero(t, p.Counts().WaitTime)
		first.Release()
		second.Release()
		assert.NoError(t, drain.Err())
	})
}

func TestCloseEndsACheckBeforeItDestroys(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var f factory
		p := f.poolWith(poolConfig{Size: 1, MinIdle: 1, CheckEvery: time.Second, Check: func(ctx context.Context, _ int) error {
			<-ctx.Done()
			time.Sleep(time.Second)
			assert.EqualValues(t, 1, f.alive.Load())
			return nil
		}})
		time.Sleep(time.Minute)
		start := time.Now()
		shutDown(t, p)
		assert.Equal(t, time.Second, time.Since(start))
		assert.Zero(t, f.alive.Load())
	})
}

func TestLifetimesAreSpreadOverTheJitter(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ends := stopwatch{start: time.Now()}
		p := (&factory{onDestroy: ends.lap}).poolWith(poolConfig{Size: 100, MaxLifetime: time.Hour, LifetimeJitter: 10 * time.Minute})
		releaseAll(must(p.AcquireN(t.Context(), 100)))
		time.Sleep(time.Hour)
		laps := ends.read()
		require.Len(t, laps, 100)
		assert.Greater(t, laps[0], 50*time.Minute)
		// Each of these fails by chance less than once in 10^15 runs.
		assert.Less(t, laps[0], 53*time.Minute)
		assert.Greater(t, laps[99], 57*time.Minute)
		assert.Greater(t, len(slices.Compact(laps)), 90)
	})
}

func TestWaitTimeCountsFinishedCalls(t *testing.T) {
	inEach(t, poolKinds, func(t *testing.T, newPool newPool) {
		p := newPool(new(factory), 1)
		held := must(p.Acquire(t.Context()))
		served, failed := startLease(t.Context(), p, 1), startLease(t.Context(), p, 1)
		assert.Error(t, testkit.ErrorOf(acquireWithin(p, time.Second)))
		assert.Equal(t, time.Second, p.Counts().WaitTime)
		time.Sleep(time.Second)
		held.Release()
		assert.NoError(t, served.Err())
		time.Sleep(time.Second)
		p.Close()
		assert.Error(t, failed.Err())
		assert.Equal(t, (1+2+3)*time.Second, p.Counts().WaitTime)
	})
}
