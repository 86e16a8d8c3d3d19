package structures_test

import (
	"context"
	"fmt"
	"math"
	"runtime"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/internal/test/contract"
	"github.com/autosynch/monitors/internal/test/testkit"
	"github.com/autosynch/monitors/structures"
)

type newPool = func(f *factory, size int) *pool

var poolKinds = map[string]newPool{
	"NewPool":     (*factory).pool,
	"NewPoolWith": func(f *factory, size int) *pool { return f.poolWith(poolConfig{Size: size}) },
}

func waiterTexts(s autosynch.Snapshot) (texts []string) {
	for _, w := range s.Waiters {
		texts = append(texts, w.Predicate)
	}
	return texts
}

func TestPoolContract(t *testing.T) {
	hijackAll := func(leases []structures.Lease[int]) {
		for _, lease := range leases {
			lease.Hijack()
		}
	}
	for name, gate := range map[string]struct {
		config poolConfig
		end    func([]structures.Lease[int])
	}{
		"Acquire":     {poolConfig{Size: 1}, releaseAll},
		"AcquireN":    {poolConfig{Size: 2}, releaseAll},
		"Hijack":      {poolConfig{Size: 1}, hijackAll},
		"MaxCreating": {poolConfig{Size: 2, MaxCreating: 1}, hijackAll},
	} {
		t.Run(name, func(t *testing.T) {
			contract.Run(t, func() contract.Gate {
				p, n := new(factory).poolWith(gate.config), gate.config.Size
				held := must(p.AcquireN(context.Background(), n))
				setUp := p.Snapshot().Stats
				return contract.Gate{
					Wait: func(ctx context.Context, _ int) error {
						leases, err := p.AcquireN(ctx, n)
						if err == nil {
							held = leases
						}
						return err
					},
					Admit: func(int) { gate.end(held) },
					Snapshot: func() autosynch.Snapshot {
						s := p.Snapshot()
						s.Stats.Wakeups -= setUp.Wakeups
						return s
					},
					Close: p.Close,
				}
			})
		})
	}
	t.Run("Drain", func(t *testing.T) {
		contract.Run(t, func() contract.Gate {
			p := new(factory).pool(1)
			held := must(p.Acquire(context.Background()))
			return contract.Gate{
				Wait:      func(ctx context.Context, _ int) error { return p.Drain(ctx) },
				Admit:     func(int) { held.Release() },
				Snapshot:  p.Snapshot,
				OpensOnce: true,
			}
		})
	})
}

func TestFailover(t *testing.T) {
	inEach(t, poolKinds, func(t *testing.T, newPool newPool) {
		var f factory
		p := newPool(&f, 2)
		leases := must(p.AcquireN(t.Context(), 2))
		leases[0].Release()
		p.Reset()
		assert.EqualValues(t, 1, f.alive.Load())
		leases[1].Release()
		assert.Zero(t, f.alive.Load())
		assert.Equal(t, 3, must(p.Acquire(t.Context())).Value())
	})
}

func TestResetRetiresWhatIsBeingMade(t *testing.T) {
	inEach(t, poolKinds, func(t *testing.T, newPool newPool) {
		f := factory{onCreate: taking(time.Second)}
		p := newPool(&f, 2)
		must(p.Acquire(t.Context())).Release()
		time.AfterFunc(time.Millisecond, p.Reset)
		leases := must(p.AcquireN(t.Context(), 2))
		assert.ElementsMatch(t, []int{3, 4}, []int{leases[0].Value(), leases[1].Value()})
		counts := countsAtRest(p)
		counts.Waits, counts.WaitTime = 0, 0
		assert.Equal(t, structures.PoolCounts{Size: 2, Lent: 2, Loans: 3, Created: 4, Destroyed: 2}, counts)
	})
}

func TestShutdownWaitsForTheLastHolder(t *testing.T) {
	inEach(t, poolKinds, func(t *testing.T, newPool newPool) {
		f := factory{onDestroy: func() { time.Sleep(time.Second) }}
		p := newPool(&f, 2)
		for i, lease := range must(p.AcquireN(t.Context(), 2)) {
			time.AfterFunc(time.Duration(i+1)*time.Minute, lease.Release)
		}
		start := time.Now()
		shutDown(t, p)
		assert.Equal(t, 2*time.Minute+time.Second, time.Since(start))
		assert.Zero(t, f.alive.Load())
	})
}

func TestDrainOutlastsAHandOver(t *testing.T) {
	inEach(t, poolKinds, func(t *testing.T, newPool newPool) {
		p := newPool(new(factory), 1)
		held := must(p.Acquire(t.Context()))
		drain := testkit.Start(func() error { return p.Drain(t.Context()) })
		time.AfterFunc(time.Second, held.Release)
		next := must(p.Acquire(t.Context()))
		assert.True(t, drain.Blocked())
		next.Release()
		assert.NoError(t, drain.Err())
	})
}

func TestPoolResize(t *testing.T) {
	inEach(t, poolKinds, func(t *testing.T, newPool newPool) {
		var f factory
		p := newPool(&f, 1)
		first := must(p.Acquire(t.Context()))
		time.AfterFunc(time.Second, func() { p.Resize(4) })
		second := must(p.Acquire(t.Context()))
		releaseAll(must(p.AcquireN(t.Context(), 2)))

		p.Resize(1)
		assert.EqualValues(t, 2, f.alive.Load(), "holders keep theirs")
		waiter := startLease(t.Context(), p, 1)
		first.Release()
		assert.EqualValues(t, 1, f.alive.Load())
		assert.True(t, waiter.Blocked())
		second.Release()
		assert.NoError(t, waiter.Err())

		assert.PanicsWithValue(t, "structures: pool size is not positive", func() { p.Resize(0) })
		p.Resize(math.MaxInt)
		assert.Len(t, must(p.AcquireN(t.Context(), 3)), 3)
	})
}

func TestPoolKeepsOrderUnderResize(t *testing.T) {
	for _, ahead := range []int{1, 8} { // Both sides of the scan limit.
		inEach(t, poolKinds, func(t *testing.T, newPool newPool) {
			p := newPool(new(factory), 3)
			held := must(p.AcquireN(t.Context(), 3))
			var small []*testkit.Call
			for range ahead {
				small = append(small, startLease(t.Context(), p, 1))
			}
			large, last := startLease(t.Context(), p, 3), startLease(t.Context(), p, 1)
			p.Resize(2)
			assert.ErrorIs(t, large.Err(), structures.ErrTooLarge, "wherever it stands")

			releaseAll(held[:2])
			_, overtook := p.TryAcquire()
			p.Resize(1)
			assert.False(t, overtook)
			assert.NoError(t, small[0].Err())
			for i, call := range append(small[1:], last) {
				assert.True(t, call.Blocked())
				p.Resize(3 + i)
				assert.NoError(t, call.Err())
			}
		})
	}
}

func TestTryAcquire(t *testing.T) {
	inEach(t, poolKinds, func(t *testing.T, newPool newPool) {
		p := newPool(new(factory), 2)
		lends := func() bool {
			lease, ok := p.TryAcquire()
			if ok {
				lease.Release()
			}
			return ok
		}
		assert.False(t, lends())
		assert.Equal(t, structures.PoolCounts{Size: 2}, countsAtRest(p), "it makes nothing")
		must(p.AcquireN(t.Context(), 2))[0].Release()
		assert.True(t, lends())
		ctx, cancel := context.WithCancel(t.Context())
		startLease(ctx, p, 2)
		assert.False(t, lends(), "somebody is in line")
		cancel()
		synctest.Wait()
		assert.True(t, lends())
		p.Close()
		assert.False(t, lends())
	})
}

func TestOnlyReleaseAfterDiscardDoesNothing(t *testing.T) {
	p := new(factory).pool(1)
	earlier := must(p.Acquire(t.Context()))
	earlier.Release()
	lease := must(p.Acquire(t.Context()))
	lease.Discard()
	before := p.Counts()
	lease.Release()
	closing := must(p.Acquire(t.Context()))
	assert.Equal(t, before.Destroyed, p.Counts().Destroyed)
	assert.Equal(t, 1, p.Counts().Lent)

	p.Close()
	closing.Release()
	for _, misuse := range []func(){lease.Discard, func() { lease.Value() }, earlier.Release, closing.Release} {
		assert.PanicsWithValue(t, "structures: Lease used after it ended", misuse)
	}
}

func TestOneCallServesEveryWaiterOfAPool(t *testing.T) {
	const waiters = 100
	inEach(t, map[string]func(*pool){
		"Close":  (*pool).Close,
		"Resize": func(p *pool) { p.Resize(1 + waiters) },
	}, func(t *testing.T, admit func(*pool)) {
		p := new(factory).pool(1)
		must(p.Acquire(t.Context()))
		for range waiters {
			startLease(t.Context(), p, 1)
		}
		admit(p)
		stats := p.Snapshot().Stats // None of them has had to run.
		assert.Zero(t, stats.Waiting)
		assert.EqualValues(t, waiters, stats.Wakeups)
	})
}

func TestPoolDoesNotAllocate(t *testing.T) {
	testkit.SkipIfChecking(t)
	if testkit.Race {
		t.Skip("sync.Pool drops items under the race detector")
	}
	for _, p := range []*pool{
		new(factory).pool(1),
		new(factory).poolWith(poolConfig{Size: 1, MaxIdleTime: time.Hour, MaxLifetime: time.Hour}),
		new(factory).poolWith(poolConfig{Size: 1, MinIdle: 1, CheckEvery: time.Hour, Check: checkBy(after(0, nil))}),
	} {
		borrow := func() error {
			lease, err := p.Acquire(context.Background())
			if err == nil {
				runtime.Gosched()
				lease.Release()
			}
			return err
		}
		assert.Zero(t, testing.AllocsPerRun(100, func() { _ = borrow() }))
		for range 8 {
			go func() {
				for borrow() == nil {
				}
			}()
		}
		before := p.Counts().Waits
		assert.Zero(t, testing.AllocsPerRun(1000, func() { _ = borrow() }))
		assert.Greater(t, p.Counts().Waits-before, uint64(1000))
		shutDown(t, p)
	}
}

// An ownContext has nothing of package context's behind it.
type ownContext struct {
	context.Context
	done chan struct{}
}

func newOwnContext() ownContext { return ownContext{context.Background(), make(chan struct{})} }

func (c ownContext) Done() <-chan struct{} { return c.done }

func (c ownContext) Err() error {
	if testkit.Fired(c.done) {
		return context.Canceled
	}
	return nil
}

func TestPoolWithAContextOfTheUsersOwn(t *testing.T) {
	inEach(t, poolKinds, func(t *testing.T, newPool newPool) {
		p, ctx := newPool(new(factory), 1), newOwnContext()
		held := must(p.Acquire(ctx))
		waiter := startLease(ctx, p, 1)
		close(ctx.done)
		held.Release()
		assert.Equal(t, context.Canceled, waiter.Err())
		assert.Equal(t, 1, p.Counts().Idle)
		assert.EqualValues(t, 1, p.Counts().Cancellations)
	})
}

func TestPoolSnapshot(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		f := factory{onCreate: taking(time.Second)}
		p := f.poolWith(poolConfig{Size: 4})
		held := must(p.AcquireN(t.Context(), 3))
		held[0].Release()
		startLease(t.Context(), p, 3)
		startLease(t.Context(), p, 1)
		testkit.Start(func() error { return p.Drain(t.Context()) })
		const state = "; 2 of 4 lent, 1 idle, 1 being made"
		assert.Equal(t, []string{"wants 3" + state, "wants 1, behind an earlier call" + state, "drains" + state}, waiterTexts(p.Snapshot()))
		p.Close()
		releaseAll(held[1:])
		require.NoError(t, p.Drain(t.Context()))
	})
}

func TestPoolMisuse(t *testing.T) {
	var zero pool
	const notMade = "structures: zero Pool; make one with its New function"
	assert.PanicsWithValue(t, notMade, func() { zero.Resize(1) })
	assert.PanicsWithValue(t, notMade, func() { _ = zero.Drain(t.Context()) })
	zero.Reset()
	zero.Close()
	_, lent := zero.TryAcquire()
	assert.False(t, lent)
	assert.Zero(t, zero.Snapshot())

	var none context.Context
	p := new(factory).pool(1)
	assert.PanicsWithValue(t, "structures: nil Context", func() { _ = p.Drain(none) })
	assert.PanicsWithValue(t, "structures: nil Context", func() { _, _ = p.Acquire(none) })
	assert.NoError(t, p.Drain(t.Context()))
}

func TestCheckingModeListsLeases(t *testing.T) {
	inEach(t, poolKinds, func(t *testing.T, newPool newPool) {
		p := newPool(new(factory), 3)
		_, _, line, _ := runtime.Caller(0)
		leases := must(p.AcquireN(t.Context(), 3))
		leases[0].Release()
		leases[1].Discard()
		time.Sleep(time.Minute)
		tried, _ := p.TryAcquire()
		time.Sleep(time.Second)
		holders := p.Snapshot().Holders
		if !testkit.Checking {
			assert.Empty(t, holders)
			return
		}
		require.Len(t, holders, 2)
		assert.Contains(t, holders[0], fmt.Sprintf("pool_manage_test.go:%d, 1m1s ago", line+1))
		assert.Contains(t, holders[1], fmt.Sprintf("pool_manage_test.go:%d, 1s ago", line+5))

		tried.Release()
		time.AfterFunc(time.Second, leases[2].Release)
		must(p.AcquireN(t.Context(), 3))
		holders = p.Snapshot().Holders
		require.Len(t, holders, 3)
		assert.Contains(t, holders[0], "pool_manage_test.go", "a served call is named, not the call that served it")
		assert.Equal(t, holders[0], holders[2])
	})
}

func TestCloseWhileACallStartsOverAfterReset(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		f := factory{onCreate: taking(time.Second), onDestroy: func() { time.Sleep(time.Second) }}
		p := f.pool(1)
		time.AfterFunc(time.Second/2, p.Reset)
		time.AfterFunc(3*time.Second/2, p.Close)
		assert.ErrorIs(t, testkit.ErrorOf(p.Acquire(t.Context())), structures.ErrClosed)
		require.NoError(t, p.Drain(t.Context()))
		assert.EqualValues(t, 1, f.made.Load())
		assert.Zero(t, f.alive.Load())
	})
}

func TestHijackFreesTheSlotAndKeepsTheResource(t *testing.T) {
	inEach(t, poolKinds, func(t *testing.T, newPool newPool) {
		var f factory
		p := newPool(&f, 1)
		lease := must(p.Acquire(t.Context()))
		waiter := startLease(t.Context(), p, 1)
		assert.Equal(t, 1, lease.Hijack())
		assert.NoError(t, waiter.Err())
		lease.Release()
		for _, misuse := range []func(){lease.Discard, func() { lease.Hijack() }, func() { lease.Value() }} {
			assert.PanicsWithValue(t, "structures: Lease used after it ended", misuse)
		}
		counts := p.Counts()
		assert.Equal(t, []int{1, 2, 0}, []int{counts.Lent, int(counts.Created), int(counts.Destroyed)})
	})
}

func TestAHijackedResourceOutlivesItsPool(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var f factory
		p := f.poolWith(poolConfig{Size: 2, MaxLifetime: time.Second})
		leases := must(p.AcquireN(t.Context(), 2))
		leases[0].Hijack()
		time.Sleep(time.Minute)
		p.Close()
		leases[1].Hijack()
		require.NoError(t, p.Drain(t.Context()))
		assert.EqualValues(t, 2, f.alive.Load())
		assert.EqualValues(t, 1, p.Counts().Expired, "the other was no longer the pool's")
	})
}

func TestOneSlowDestroyHoldsOneSlot(t *testing.T) {
	inEach(t, map[string]func(*pool){
		"Reset":  (*pool).Reset,
		"Close":  (*pool).Close,
		"Resize": func(p *pool) { p.Resize(1) },
	}, func(t *testing.T, retire func(*pool)) {
		logged := captureLog(t)
		destroy := inTurn(after(15*time.Second, nil), func(context.Context) error { panic("hang up") }, after(0, nil))
		p := (&factory{onDestroy: func() { _ = destroy(context.Background()) }}).poolWith(poolConfig{Size: 10})
		releaseAll(must(p.AcquireN(t.Context(), 10)))
		call := testkit.Start(func() error { retire(p); return nil })
		assert.Equal(t, 1, p.Counts().Destroying)
		assert.True(t, call.Blocked())
		assert.Equal(t, "hang up", call.Panicked())
		assert.Zero(t, p.Counts().Destroying)
		assert.Contains(t, logged.String(), "pool_manage_test.go")
	})
}

func TestCopiesOfAnUnusedPool(t *testing.T) {
	inEach(t, poolKinds, func(t *testing.T, newPool newPool) {
		server := struct{ conns pool }{*newPool(new(factory), 1)}
		other := testkit.Copy(&server)
		lease := must(server.conns.Acquire(t.Context()))
		for _, use := range []func(){
			func() { _, _ = other.conns.Acquire(t.Context()) },
			func() { _, _ = other.conns.AcquireN(t.Context(), 1) },
			func() { other.conns.TryAcquire() },
			func() { other.conns.Resize(2) },
			func() { _ = other.conns.Drain(t.Context()) },
			func() { other.conns.Counts() },
			func() { other.conns.Snapshot() },
			other.conns.Reset,
			other.conns.Close,
		} {
			assert.PanicsWithValue(t, "structures: Pool was copied, and another copy is in use", use)
		}
		lease.Release()
		assert.Equal(t, 1, must(server.conns.Acquire(t.Context())).Value())
	})
}

// To start or stop anything of a bubble's from outside it would be fatal.
func TestSnapshotOfAPoolChangesNothing(t *testing.T) {
	inside, seen := make(chan *pool), make(chan autosynch.Snapshot)
	go func() { seen <- (<-inside).Snapshot() }()
	synctest.Test(t, func(t *testing.T) {
		p := new(factory).poolWith(poolConfig{Size: 2, MaxIdleTime: time.Minute})
		leases := must(p.AcquireN(t.Context(), 2))
		defer leases[0].Release()
		defer p.Close()
		leases[1].Release()
		waiter, before := startLease(t.Context(), p, 2), p.Counts()
		inside <- p // By the clock out there, the idle resource has long expired.
		assert.Len(t, (<-seen).Waiters, 1)
		assert.True(t, waiter.Blocked())
		assert.Equal(t, before, p.Counts())
	})
}

func leaseThroughAWrapper(ctx context.Context, p *pool) structures.Lease[int] {
	return must(p.Acquire(ctx))
}

func TestRecordCallSitesListsLeases(t *testing.T) {
	testkit.SkipIfChecking(t)
	inEach(t, poolKinds, func(t *testing.T, newPool newPool) {
		p := newPool(new(factory), 4)
		unrecorded := must(p.Acquire(t.Context()))
		autosynch.RecordCallSites(true)
		defer autosynch.RecordCallSites(false)
		_, _, line, _ := runtime.Caller(0)
		leaked := leaseThroughAWrapper(t.Context(), p)
		leases := must(p.AcquireN(t.Context(), 2))
		assert.Len(t, p.Snapshot().Holders, 3)
		leases[0].Discard()
		leases[1].Hijack()
		unrecorded.Release()
		time.Sleep(3123 * time.Millisecond)
		holders := p.Snapshot().Holders
		require.Len(t, holders, 1)
		assert.Regexp(t, fmt.Sprintf(`pool_manage_test.go:%d\b.*, 3.1s ago$`, line+1), holders[0], "it names the wrapper's caller")

		autosynch.RecordCallSites(false)
		leaked.Release()
		must(p.AcquireN(t.Context(), 2))
		assert.Empty(t, p.Snapshot().Holders)
	})
}
