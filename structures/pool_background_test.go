package structures_test

import (
	"bytes"
	"context"
	"log"
	"math"
	"runtime"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/autosynch/monitors/internal/test/testkit"
	"github.com/autosynch/monitors/structures"
)

type poolConfig = structures.PoolConfig[int]

func (f *factory) poolWith(c poolConfig) *pool {
	c.Create, c.Destroy = f.create, f.destroy
	return structures.NewPoolWith(c)
}

func taking(d time.Duration) func(context.Context) error {
	return func(context.Context) error {
		time.Sleep(d)
		return nil
	}
}

func acquireWithin(p *pool, d time.Duration) (structures.Lease[int], error) {
	ctx, cancel := context.WithTimeout(context.Background(), d)
	defer cancel()
	return p.Acquire(ctx)
}

func countsAtRest(p *pool) structures.PoolCounts {
	synctest.Wait()
	return p.Counts()
}

func shutDown(t *testing.T, p *pool) {
	p.Close()
	require.NoError(t, p.Drain(context.Background()))
}

// captureLog redirects the standard logger. Read the result only at rest.
func captureLog(t *testing.T) *bytes.Buffer {
	logged, original := new(bytes.Buffer), log.Writer()
	log.SetOutput(logged)
	t.Cleanup(func() { log.SetOutput(original) })
	return logged
}

func TestImpatientCallersDoNotKeepAPoolEmpty(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		f := factory{onCreate: taking(60 * time.Millisecond)}
		p := f.poolWith(poolConfig{Size: 4})
		defer shutDown(t, p)
		start := time.Now()
		assert.Equal(t, context.DeadlineExceeded, testkit.ErrorOf(acquireWithin(p, 50*time.Millisecond)))
		assert.Equal(t, 50*time.Millisecond, time.Since(start))
		for range 99 {
			must(acquireWithin(p, 50*time.Millisecond)).Release()
		}
	})
}

func TestNobodyIsStuckBehindTheirOwnDial(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		f := factory{onCreate: taking(10 * time.Second)}
		p := f.poolWith(poolConfig{Size: 2})
		time.AfterFunc(5*time.Millisecond, must(p.Acquire(t.Context())).Release)
		start := time.Now()
		assert.Equal(t, 1, must(p.Acquire(t.Context())).Value())
		assert.Equal(t, 5*time.Millisecond, time.Since(start))
		time.Sleep(10 * time.Second)
		assert.Equal(t, 1, countsAtRest(p).Idle, "what was started still joins the pool")
	})
}

func TestAHangingCreateHoldsUpNoLaterCaller(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		f := factory{onCreate: func(ctx context.Context) error {
			<-ctx.Done()
			return ctx.Err()
		}}
		p := f.poolWith(poolConfig{Size: 2})
		defer shutDown(t, p)
		assert.Error(t, testkit.ErrorOf(acquireWithin(p, time.Second)))
		synctest.Wait()
		f.onCreate = nil
		must(acquireWithin(p, time.Second)).Release()
	})
}

func TestContextOfABackgroundCreate(t *testing.T) {
	type key struct{}
	synctest.Test(t, func(t *testing.T) {
		given, proceed := make(chan context.Context, 4), make(chan struct{})
		f := factory{onCreate: func(ctx context.Context) error {
			given <- ctx
			<-proceed
			return nil
		}}
		p := f.poolWith(poolConfig{Size: 1})
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		for caller := range 3 {
			startLease(context.WithValue(ctx, key{}, caller), p, 1)
		}
		first := <-given
		p.Resize(2)
		second := <-given
		assert.Equal(t, []any{0, 1}, []any{first.Value(key{}), second.Value(key{})})

		time.Sleep(time.Minute)
		proceed <- struct{}{}
		synctest.Wait()
		assert.NoError(t, second.Err(), "it outlasts the caller")
		p.Close()
		assert.NoError(t, first.Err(), "its Create is over")
		assert.Error(t, second.Err())
		close(proceed)
		require.NoError(t, p.Drain(t.Context()))
		assert.Zero(t, f.alive.Load())
	})
}

func TestFailureOfABackgroundCreate(t *testing.T) {
	const unnamed = "structures: a pool's function called runtime.Goexit or panic(nil)"
	type failure struct {
		cause  func() error
		panics any
	}
	t.Setenv("GODEBUG", "panicnil=1")
	inEach(t, map[string]failure{
		"error":      {func() error { return errDial }, nil},
		"panic":      {func() error { panic("dial") }, "dial"},
		"Goexit":     {func() error { runtime.Goexit(); return nil }, unnamed},
		"panic(nil)": {func() error { panic(nil) }, unnamed},
	}, func(t *testing.T, fail failure) {
		logged := captureLog(t)
		f := factory{onCreate: func(context.Context) error {
			time.Sleep(time.Second)
			return fail.cause()
		}}
		p := f.poolWith(poolConfig{Size: 2})
		for _, call := range []*testkit.Call{startLease(t.Context(), p, 1), startLease(t.Context(), p, 1), startLease(t.Context(), p, 1)} {
			assert.Equal(t, fail.panics, call.Panicked())
			if fail.panics == nil {
				assert.Equal(t, errDial, call.Err())
			}
		}
		assert.Equal(t, structures.PoolCounts{Size: 2, Waits: 3, Failures: 3, WaitTime: 4 * time.Second}, countsAtRest(p))
		assert.Equal(t, fail.panics != nil, strings.Contains(logged.String(), "pool_background_test.go"), "a caller that recovers hides no stack")
		logged.Reset()

		assert.Equal(t, context.DeadlineExceeded, testkit.ErrorOf(acquireWithin(p, time.Millisecond)))
		require.NoError(t, p.Drain(t.Context()))
		assert.EqualValues(t, 4, countsAtRest(p).Failures)
		if fail.panics == nil {
			assert.Empty(t, logged.String())
		} else {
			assert.Contains(t, logged.String(), "panic in a pool's Create: "+fail.panics.(string))
			assert.Contains(t, logged.String(), "pool_background_test.go")
		}
		f.onCreate = nil
		assert.NoError(t, testkit.ErrorOf(p.Acquire(t.Context())), "a later caller gets no old failure")
	})
}

func TestStaleResourcesGoWithNoCallMade(t *testing.T) {
	inEach(t, map[string]poolConfig{
		"idle":           {Size: 10, MaxIdleTime: time.Minute},
		"lifetime":       {Size: 10, MaxLifetime: time.Minute},
		"idle first":     {Size: 10, MaxIdleTime: time.Minute, MaxLifetime: math.MaxInt64},
		"lifetime first": {Size: 10, MaxIdleTime: math.MaxInt64, MaxLifetime: time.Minute},
	}, func(t *testing.T, c poolConfig) {
		var f factory
		p := f.poolWith(c)
		releaseAll(must(p.AcquireN(t.Context(), 10)))
		time.Sleep(time.Minute - 1)
		synctest.Wait()
		assert.EqualValues(t, 10, f.alive.Load())
		time.Sleep(time.Nanosecond)
		synctest.Wait()
		assert.Zero(t, f.alive.Load())
		assert.Equal(t, structures.PoolCounts{Size: 10, Loans: 10, Waits: 1, Created: 10, Destroyed: 10, Expired: 10}, p.Counts())
	})
}

func TestAnExpiredResourceIsNotLentAheadOfTheTimer(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p := new(factory).poolWith(poolConfig{Size: 1, MaxIdleTime: time.Minute, MaxLifetime: time.Hour})
		defer shutDown(t, p)
		for want := 1; want < 100; want++ {
			lease := must(p.Acquire(t.Context()))
			require.Equal(t, want, lease.Value())
			if want%2 == 0 {
				time.Sleep(time.Hour)
				lease.Release()
				continue
			}
			lease.Release()
			time.Sleep(time.Minute)
			if want%4 == 1 {
				_, ok := p.TryAcquire()
				require.False(t, ok)
			}
		}
	})
}

func TestPanicOfABackgroundDestroyIsLogged(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		logged := captureLog(t)
		f := factory{onDestroy: func() { panic("hang up") }}
		p := f.poolWith(poolConfig{Size: 1, MaxIdleTime: time.Second})
		must(p.Acquire(t.Context())).Release()
		time.Sleep(time.Minute)
		assert.Equal(t, 2, must(p.Acquire(t.Context())).Value())
		assert.Contains(t, logged.String(), "panic in a pool's Destroy: hang up")
	})
}

func TestPoolWithLimitsInOneBubbleAfterAnother(t *testing.T) {
	var f factory
	p := f.poolWith(poolConfig{Size: 1, MaxIdleTime: time.Minute, MaxLifetime: time.Hour})
	for _, reset := range []bool{false, true, false, true} {
		synctest.Test(t, func(t *testing.T) {
			must(p.Acquire(t.Context())).Release()
			time.Sleep(time.Minute - 1)
			assert.Equal(t, 1, countsAtRest(p).Idle)
			if reset {
				p.Reset()
			} else {
				time.Sleep(time.Nanosecond)
			}
			assert.Zero(t, countsAtRest(p).Idle)
		})
	}
	must(p.Acquire(t.Context())).Release()
	shutDown(t, p)
	assert.Zero(t, f.alive.Load())
}

// The timer of a bubble that has ended never fires, and to stop it from outside is fatal.
func TestPoolOutlivesTheBubbleOfItsTimer(t *testing.T) {
	borrow := func(t *testing.T, p *pool) { must(p.Acquire(t.Context())).Release() }
	leftByABubble := func(t *testing.T) *pool {
		p := new(factory).poolWith(poolConfig{Size: 1, MaxIdleTime: time.Minute, MaxLifetime: time.Hour})
		synctest.Test(t, func(t *testing.T) { borrow(t, p) })
		return p
	}

	t.Run("in another bubble", func(t *testing.T) {
		p := leftByABubble(t)
		synctest.Test(t, func(t *testing.T) {
			borrow(t, p)
			time.Sleep(time.Minute - 1)
			assert.Equal(t, 1, countsAtRest(p).Idle)
			time.Sleep(time.Nanosecond)
			assert.Zero(t, countsAtRest(p).Idle)
		})
	})
	for name, use := range map[string]func(*testing.T, *pool){"closed outside": shutDown, "used outside": borrow} {
		t.Run(name, func(t *testing.T) {
			p := leftByABubble(t)
			use(t, p)
			shutDown(t, p)
			assert.Equal(t, p.Counts().Created, p.Counts().Destroyed)
		})
	}
}

func TestNewPoolWithRejectsBadArguments(t *testing.T) {
	create := new(factory).create
	for want, c := range map[string]poolConfig{
		"pool size is not positive":                      {Create: create},
		"NewPoolWith with a nil Create function":         {Size: 1},
		"pool MaxIdleTime is negative":                   {Size: 1, Create: create, MaxIdleTime: -1},
		"pool MaxLifetime is negative":                   {Size: 1, Create: create, MaxLifetime: -1},
		"pool MinIdle is negative":                       {Size: 1, Create: create, MinIdle: -1},
		"pool MinIdle exceeds Size":                      {Size: 1, Create: create, MinIdle: 2},
		"pool LifetimeJitter is negative":                {Size: 1, Create: create, LifetimeJitter: -1},
		"pool LifetimeJitter exceeds MaxLifetime":        {Size: 1, Create: create, LifetimeJitter: 1},
		"pool MaxCreating is negative":                   {Size: 1, Create: create, MaxCreating: -1},
		"pool CheckEvery is negative":                    {Size: 1, Create: create, CheckEvery: -1},
		"pool Check and CheckEvery must be set together": {Size: 1, Create: create, CheckEvery: 1},
	} {
		assert.PanicsWithValue(t, "structures: "+want, func() { structures.NewPoolWith(c) })
	}
	assert.Panics(t, func() { structures.NewPoolWith(poolConfig{Size: 1, Create: create, Check: checkBy(after(0, nil))}) })
}
