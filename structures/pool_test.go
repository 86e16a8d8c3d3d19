package structures_test

import (
	"context"
	"errors"
	"math"
	"runtime"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/autosynch/monitors/internal/test/testkit"
	"github.com/autosynch/monitors/structures"
)

var errDial = errors.New("dial failed")

// A factory makes resources numbered from one, and counts those that exist.
type factory struct {
	made, alive atomic.Int32
	onCreate    func(context.Context) error // optional
	onDestroy   func()                      // optional
}

type pool = structures.Pool[int]

func (f *factory) pool(size int) *pool { return structures.NewPool(size, f.create, f.destroy) }

func (f *factory) create(ctx context.Context) (int, error) {
	if f.onCreate != nil {
		if err := f.onCreate(ctx); err != nil {
			return 0, err
		}
	}
	f.alive.Add(1)
	return int(f.made.Add(1)), nil
}

func (f *factory) destroy(int) {
	defer f.alive.Add(-1)
	if f.onDestroy != nil {
		f.onDestroy()
	}
}

func startLease(ctx context.Context, p *pool, n int) *testkit.Call {
	return testkit.Start(func() error { return testkit.ErrorOf(p.AcquireN(ctx, n)) })
}

func releaseAll(leases []structures.Lease[int]) {
	for _, lease := range leases {
		lease.Release()
	}
}

func TestPoolReusesTheResourceReturnedLast(t *testing.T) {
	var f factory
	p := f.pool(3)
	assert.Zero(t, f.made.Load())
	releaseAll(must(p.AcquireN(t.Context(), 2)))
	for _, want := range []int{2, 1, 3} {
		assert.Equal(t, want, must(p.Acquire(t.Context())).Value())
	}
}

func TestPoolOversizeEmptyAndNegativeRequests(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p := new(factory).pool(2)
		held := must(p.AcquireN(t.Context(), 2))
		waiter := startLease(t.Context(), p, 2)
		assert.ErrorIs(t, testkit.ErrorOf(p.AcquireN(t.Context(), 3)), structures.ErrTooLarge)
		assert.ErrorIs(t, testkit.ErrorOf(p.AcquireN(t.Context(), math.MaxInt)), structures.ErrTooLarge)
		assert.Equal(t, context.Canceled, testkit.ErrorOf(p.AcquireN(testkit.Cancelled(), 3)))
		assert.Empty(t, must(p.AcquireN(t.Context(), 0)))
		assert.PanicsWithValue(t, "structures: number of pool resources is negative", func() { _, _ = p.AcquireN(t.Context(), -1) })
		releaseAll(held)
		assert.NoError(t, waiter.Err())
	})
}

func TestPoolServesInOrderPastACancelledHead(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var f factory
		p := f.pool(2)
		must(p.Acquire(t.Context()))
		ctx, cancel := context.WithCancel(t.Context())
		large, small := startLease(ctx, p, 2), startLease(t.Context(), p, 1)
		assert.True(t, small.Blocked())
		assert.EqualValues(t, 1, f.made.Load(), "a blocked call makes nothing")
		cancel()
		assert.Equal(t, context.Canceled, large.Err())
		assert.NoError(t, small.Err())
	})
}

func TestFailedFactoryStrandsNobody(t *testing.T) {
	type failure struct {
		cause func() error
		check func(*testkit.Call) bool
	}
	inEach(t, map[string]failure{
		"error":  {func() error { return errDial }, func(c *testkit.Call) bool { return errors.Is(c.Err(), errDial) }},
		"panic":  {func() error { panic("dial") }, func(c *testkit.Call) bool { return c.Panicked() == "dial" }},
		"Goexit": {func() error { runtime.Goexit(); return nil }, func(c *testkit.Call) bool { return c.Panicked() == nil }},
	}, func(t *testing.T, fail failure) {
		f := factory{onCreate: func(context.Context) error {
			time.Sleep(time.Second)
			return fail.cause()
		}}
		p := f.pool(2)
		for _, call := range []*testkit.Call{startLease(t.Context(), p, 1), startLease(t.Context(), p, 1), startLease(t.Context(), p, 1)} {
			assert.True(t, fail.check(call))
		}

		// The second of two fails, and the first stays in the pool.
		f.onCreate = func(context.Context) error {
			if f.made.Load() == 1 {
				return fail.cause()
			}
			return nil
		}
		assert.True(t, fail.check(startLease(t.Context(), p, 2)))
		f.onCreate = nil
		assert.Len(t, must(p.AcquireN(t.Context(), 2)), 2)
		assert.EqualValues(t, 2, f.made.Load())
	})
}

func TestCloseDuringCreate(t *testing.T) {
	inEach(t, map[string]error{"create succeeds": nil, "create gives up": context.Canceled}, func(t *testing.T, result error) {
		var f factory
		p := f.pool(3)
		must(p.Acquire(t.Context())).Release()
		f.onCreate = func(ctx context.Context) error {
			<-ctx.Done()
			return result
		}
		call := startLease(t.Context(), p, 3)
		p.Close()
		assert.ErrorIs(t, call.Err(), structures.ErrClosed)
		assert.LessOrEqual(t, f.made.Load(), int32(2))
		assert.Zero(t, f.alive.Load())
	})
}

func TestContextOfCreate(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var given context.Context
		f := factory{onCreate: func(ctx context.Context) error {
			given = ctx
			time.Sleep(time.Minute)
			return ctx.Err()
		}}
		p := f.pool(1)
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		assert.Equal(t, context.DeadlineExceeded, testkit.ErrorOf(p.Acquire(ctx)))
		must(p.Acquire(t.Context()))
		assert.Error(t, given.Err(), "it ends when create returns")
	})
}

func TestCloseDestroysIdleResourcesNowAndLentOnesLater(t *testing.T) {
	var f factory
	p := f.pool(4)
	leases := must(p.AcquireN(t.Context(), 4))
	releaseAll(leases[1:])
	f.onDestroy = func() { panic("destroy") }
	assert.PanicsWithValue(t, "destroy", p.Close)
	assert.EqualValues(t, 1, f.alive.Load(), "one panic does not spare the others")

	f.onDestroy = p.Close // No lock is held.
	assert.Equal(t, 1, leases[0].Value())
	leases[0].Release()
	assert.Zero(t, f.alive.Load())
}

func TestDiscardMakesRoomOnceDestroyIsOver(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		f := factory{onDestroy: func() {
			time.Sleep(time.Second)
			panic("destroy")
		}}
		p := f.pool(1)
		lease := must(p.Acquire(t.Context()))
		discard := testkit.Start(func() error { lease.Discard(); return nil })
		waiter := startLease(t.Context(), p, 1)
		assert.True(t, waiter.Blocked())
		assert.Equal(t, "destroy", discard.Panicked())
		assert.NoError(t, waiter.Err())
		assert.EqualValues(t, 2, f.made.Load())
	})
}

func TestLeaseMisuse(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p := new(factory).pool(1)
		ended := must(p.Acquire(t.Context()))
		ended.Release()
		current := must(p.Acquire(t.Context()))
		for want, lease := range map[string]structures.Lease[int]{
			"structures: Lease used after it ended": ended,
			"structures: zero Lease":                {},
		} {
			assert.PanicsWithValue(t, want, lease.Release)
			assert.PanicsWithValue(t, want, lease.Discard)
			assert.PanicsWithValue(t, want, func() { lease.Value() })
			assert.PanicsWithValue(t, want, func() { lease.Hijack() })
		}
		waiter := startLease(t.Context(), p, 1)
		assert.True(t, waiter.Blocked())
		current.Release()
		assert.NoError(t, waiter.Err())
	})
}

func TestPoolLetsGoOfDestroyedResources(t *testing.T) {
	var reachable func() bool
	p := structures.NewPool(1, func(context.Context) (payload *testkit.Payload, _ error) {
		payload, reachable = testkit.NewPayload()
		return payload, nil
	}, nil)
	discarded := must(p.Acquire(t.Context()))
	discarded.Discard()
	assert.False(t, reachable())

	released := must(p.Acquire(t.Context()))
	released.Release()
	assert.True(t, reachable())
	p.Close()
	assert.False(t, reachable())
	runtime.KeepAlive([]structures.Lease[*testkit.Payload]{discarded, released})
}

func TestPoolStress(t *testing.T) {
	const size, actors, rounds = 4, 12, 100
	synctest.Test(t, func(t *testing.T) {
		var f factory
		var attempts atomic.Int32
		f.onCreate = func(ctx context.Context) error {
			assert.Less(t, f.alive.Load(), int32(size))
			time.Sleep(time.Nanosecond)
			if attempts.Add(1)%5 == 0 {
				return errDial
			}
			return ctx.Err()
		}
		p := f.pool(size)
		uses := make([]int, actors*rounds*size) // The race detector sees a resource that is lent twice.
		testkit.RunActors(actors, 1, func(a *testkit.Actor) {
			defer p.Close()
			for range rounds {
				var leases []structures.Lease[int]
				n := 1 + a.IntN(size)
				if a.Attempt(func(ctx context.Context) (err error) { leases, err = p.AcquireN(ctx, n); return err }) != nil {
					assert.Nil(t, leases)
				}
				for _, lease := range leases {
					uses[lease.Value()]++
					a.Pause()
					uses[lease.Value()]--
					assert.Zero(t, uses[lease.Value()])
					if a.IntN(3) == 0 {
						lease.Discard()
					} else {
						lease.Release()
					}
				}
			}
		})
		require.Greater(t, f.made.Load(), int32(size))
		assert.Zero(t, f.alive.Load())
	})
}
