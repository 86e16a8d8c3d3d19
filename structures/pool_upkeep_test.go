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
		time.Sleep(2*time.Second - 1) // The other is not overdue yet.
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

func TestASpareGivesWayToACaller(t *testing.T) {
	const ms = time.Millisecond
	inEach(t, map[string]poolConfig{
		"no room":       {Size: 1, MinIdle: 1},
		"no other dial": {Size: 5, MinIdle: 1, MaxCreating: 1},
	}, func(t *testing.T, c poolConfig) {
		p := (&factory{onCreate: inTurn(after(30*time.Second, nil), after(10*ms, nil))}).poolWith(c)
		defer shutDown(t, p)
		synctest.Wait()
		must(acquireWithin(p, 5*time.Second)).Release()
		assert.Equal(t, 10*ms, p.Counts().WaitTime)
	})
}

func TestACallerCancelsNoMoreSparesThanItNeeds(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var cancelled atomic.Int32
		f := factory{onCreate: func(ctx context.Context) error {
			<-ctx.Done()
			cancelled.Add(1)
			time.Sleep(time.Hour)
			return ctx.Err()
		}}
		p := f.poolWith(poolConfig{Size: 5, MinIdle: 5})
		defer shutDown(t, p)
		for callers := range 3 { // None counts on a spare that was cancelled for an earlier one.
			assert.Error(t, testkit.ErrorOf(acquireWithin(p, time.Second)))
			assert.EqualValues(t, callers+1, cancelled.Load())
		}
	})
}

// A resource may keep the context of its Create.
func TestASpareThatSucceedsAlthoughCancelled(t *testing.T) {
	inEach(t, map[string]bool{"it has looked": true, "it has not": false}, func(t *testing.T, looks bool) {
		p := structures.NewPoolWith(structures.PoolConfig[context.Context]{
			Size: 1, MinIdle: 1,
			Create: func(ctx context.Context) (context.Context, error) {
				if looks {
					ctx.Done()
				}
				time.Sleep(time.Second)
				return ctx, nil
			},
		})
		defer p.Close()
		kept := must(p.Acquire(t.Context())).Value()
		assert.NoError(t, kept.Err())
		assert.NoError(t, context.Cause(kept))
		assert.False(t, testkit.Fired(kept.Done()))
		assert.Equal(t, looks, p.Counts().Created == 2, "it is made again only if it has to be")
	})
}

// Like many a client, Create heeds its context while it connects, and not in the handshake.
// It then either succeeds, or notices that it was cancelled.
func TestImpatientCallersDoNotSpoilEverySpare(t *testing.T) {
	const ms = time.Millisecond
	type kind struct {
		config  poolConfig
		notices bool
	}
	inEach(t, map[string]kind{
		"no room":       {poolConfig{Size: 1, MinIdle: 1}, false},
		"no other dial": {poolConfig{Size: 5, MinIdle: 1, MaxCreating: 1}, false},
		"it notices":    {poolConfig{Size: 1, MinIdle: 1}, true},
	}, func(t *testing.T, k kind) {
		f := factory{onCreate: func(ctx context.Context) error {
			err := after(ms, nil)(ctx)
			time.Sleep(199 * ms)
			if k.notices {
				err = ctx.Err()
			}
			return err
		}}
		p := f.poolWith(k.config)
		defer shutDown(t, p)
		for range 2 {
			time.Sleep(150 * ms)
			require.Error(t, testkit.ErrorOf(acquireWithin(p, 10*ms)))
		}
		time.Sleep(185 * ms)
		assert.Equal(t, 1, countsAtRest(p).Idle, "the second spare has run to its end")
	})
}

// A round of checks takes 5 s, so most of the resources are overdue at any time.
func TestOverdueResourcesStayWhileOthersCanBeLent(t *testing.T) {
	const ms = time.Millisecond
	inEach(t, map[string]bool{"returned last": false, "idle longest": true}, func(t *testing.T, oldest bool) {
		var f factory
		var vouchedFor sync.Map
		p := f.poolWith(poolConfig{Size: 20, MinIdle: 20, ReuseOldest: oldest, CheckEvery: time.Second, Check: func(_ context.Context, id int) error {
			time.Sleep(250 * ms)
			vouchedFor.Store(id, time.Now())
			return nil
		}})
		defer shutDown(t, p)
		for range 20 {
			time.Sleep(3100 * ms)
			for _, lease := range must(p.AcquireN(t.Context(), 2)) {
				at, checked := vouchedFor.Swap(lease.Value(), time.Now())
				assert.True(t, checked && time.Since(at.(time.Time)) < 2*time.Second, "lent with its check overdue")
				lease.Release()
			}
		}
		assert.EqualValues(t, 20, f.made.Load())
	})
}

func TestAResourceWhoseCheckIsOverdueIsNotLent(t *testing.T) {
	inEach(t, map[string]time.Duration{"hung": forever, "slow": 50 * time.Second}, func(t *testing.T, check time.Duration) {
		p := new(factory).poolWith(poolConfig{Size: 3, CheckEvery: time.Second, Check: checkBy(after(check, errDial))})
		defer p.Close()
		releaseAll(must(p.AcquireN(t.Context(), 3)))
		time.Sleep(2*time.Second - 1)
		lease, ok := p.TryAcquire()
		require.True(t, ok, "it is not overdue yet")
		lease.Release()
		time.Sleep(time.Minute)
		assert.Zero(t, countsAtRest(p).Expired)
		assert.GreaterOrEqual(t, p.Counts().Idle, 2, "while nobody wants them, they can wait")
		_, ok = p.TryAcquire()
		assert.False(t, ok)
		assert.Equal(t, 4, must(p.Acquire(t.Context())).Value())
	})
}

func TestAcquireNIsNotOutrunByChecks(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		f := factory{onCreate: taking(time.Minute)}
		p := f.poolWith(poolConfig{Size: 2, MaxCreating: 1, CheckEvery: time.Second, Check: checkBy(after(0, nil))})
		defer shutDown(t, p)
		ctx, cancel := context.WithTimeout(t.Context(), time.Hour)
		defer cancel()
		leases, err := p.AcquireN(ctx, 2)
		require.NoError(t, err)
		releaseAll(leases)
		assert.EqualValues(t, 6, f.made.Load())
	})
}

func TestUpkeepLetsDrainReturn(t *testing.T) {
	const ms = time.Millisecond
	inEach(t, map[string]poolConfig{
		"checks": {Size: 10, CheckEvery: time.Second, Check: checkBy(after(200*ms, nil))},
		"spares": {Size: 10, MinIdle: 2, MaxIdleTime: time.Second},
	}, func(t *testing.T, c poolConfig) {
		p := (&factory{onDestroy: func() { time.Sleep(2 * time.Second) }}).poolWith(c)
		defer shutDown(t, p)
		releaseAll(must(p.AcquireN(t.Context(), 10)))
		time.Sleep(time.Minute)
		ctx, cancel := context.WithTimeout(t.Context(), 10*time.Second)
		defer cancel()
		first := testkit.Start(func() error { return p.Drain(ctx) })
		assert.NoError(t, p.Drain(ctx))
		assert.NoError(t, first.Err())
		time.Sleep(time.Second + ms)
		assert.True(t, testkit.Start(func() error { return p.Drain(ctx) }).Blocked(), "upkeep goes on afterwards")
	})
}

func TestChecksGoOnWhileDrainWaitsForADestroy(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		f := factory{onDestroy: func() { time.Sleep(30 * time.Second) }}
		p := f.poolWith(poolConfig{Size: 2, CheckEvery: time.Second, Check: checkBy(after(0, nil))})
		defer shutDown(t, p)
		leases := must(p.AcquireN(t.Context(), 2))
		leases[0].Release()
		go leases[1].Discard()
		drain := testkit.Start(func() error { return p.Drain(t.Context()) })
		time.Sleep(10 * time.Second)
		lease, err := acquireWithin(p, time.Second)
		require.NoError(t, err, "Drain has let the idle resource become overdue")
		lease.Release()
		assert.NoError(t, drain.Err())
	})
}

func TestSparesGoOnWhileDrainWaitsForACallersDial(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		f := factory{onCreate: inTurn(after(0, nil), after(0, errDial), after(time.Hour, nil), after(0, nil))}
		p := f.poolWith(poolConfig{Size: 3, MinIdle: 1, MaxIdleTime: time.Second})
		defer shutDown(t, p)
		synctest.Wait()
		lease := must(p.Acquire(t.Context()))
		synctest.Wait() // The next spare fails, so the dial that hangs is the next caller's.
		require.Error(t, testkit.ErrorOf(acquireWithin(p, time.Millisecond)))
		lease.Release()
		drain := testkit.Start(func() error { return p.Drain(t.Context()) })
		time.Sleep(time.Minute)
		assert.Equal(t, 1, countsAtRest(p).Idle)
		assert.NoError(t, drain.Err())
	})
}

func TestDrainWaitsForAPoolToWarmUp(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p := (&factory{onCreate: taking(time.Second)}).poolWith(poolConfig{Size: 5, MinIdle: 5, MaxCreating: 2})
		defer p.Close()
		require.NoError(t, p.Drain(t.Context()))
		assert.Equal(t, 5, p.Counts().Idle)
	})
}
