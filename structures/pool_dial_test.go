package structures_test

import (
	"context"
	"log"
	"os"
	"os/exec"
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

const forever = 1000 * time.Hour

type behaviour = func(context.Context) error

// after returns result once d has passed, unless the context ends first.
func after(d time.Duration, result error) behaviour {
	return func(ctx context.Context) error {
		select {
		case <-time.After(d):
			return result
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

// inTurn uses one behaviour for each call, and the last for all that remain.
func inTurn(turns ...behaviour) behaviour {
	var calls atomic.Int32
	return func(ctx context.Context) error { return turns[min(int(calls.Add(1)), len(turns))-1](ctx) }
}

func TestErrorFromAPastOutage(t *testing.T) {
	inEach(t, map[string]int{"room for its own dial": 2, "no room until the failure": 1}, func(t *testing.T, size int) {
		f := factory{onCreate: inTurn(after(5*time.Second, errDial), after(100*time.Millisecond, nil))}
		p := f.poolWith(poolConfig{Size: size})
		defer shutDown(t, p)
		assert.Equal(t, context.DeadlineExceeded, testkit.ErrorOf(acquireWithin(p, time.Second)))
		time.Sleep(3950 * time.Millisecond)
		time.AfterFunc(60*time.Millisecond, func() {
			assert.Equal(t, []bool{true}, mentions(p, "dial failed"))
		})
		lease, err := p.Acquire(t.Context())
		require.NoError(t, err)
		lease.Release()
	})
}

// mentions reports for each blocked call whether its description has text.
func mentions(p *pool, text string) (found []bool) {
	for _, description := range waiterTexts(p.Snapshot()) {
		found = append(found, strings.Contains(description, text))
	}
	return found
}

func TestADialWhoseCallerWasServedFailsNobody(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		f := factory{onCreate: inTurn(after(0, nil), after(time.Second, errDial), after(time.Minute, nil))}
		p := f.poolWith(poolConfig{Size: 3})
		held := must(p.Acquire(t.Context()))
		first, second := startLease(t.Context(), p, 1), startLease(t.Context(), p, 1)
		held.Release()
		assert.NoError(t, first.Err())
		assert.NoError(t, second.Err())
	})
}

func TestADialFailsItsOwnCaller(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		f := factory{onCreate: inTurn(after(time.Minute, nil), after(time.Second, errDial))}
		p := f.poolWith(poolConfig{Size: 2})
		first, second := startLease(t.Context(), p, 1), startLease(t.Context(), p, 1)
		time.Sleep(time.Second)
		assert.False(t, second.Blocked())
		assert.NoError(t, first.Err())
		assert.Equal(t, errDial, second.Err())
	})
}

func TestResetCancelsDialsToTheOldPrimary(t *testing.T) {
	for _, n := range []int{1, 2} {
		inEach(t, poolKinds, func(t *testing.T, newPool newPool) {
			var moved atomic.Bool
			f := factory{onCreate: func(ctx context.Context) error {
				if moved.Load() {
					return ctx.Err()
				}
				return after(30*time.Second, nil)(ctx)
			}}
			p, start := newPool(&f, n), time.Now()
			time.AfterFunc(time.Second, func() {
				moved.Store(true)
				p.Reset()
			})
			assert.Len(t, must(p.AcquireN(t.Context(), n)), n)
			assert.Equal(t, time.Second, time.Since(start))
		})
	}
}

func TestAnErrorFromBeforeAResetFailsNobody(t *testing.T) {
	inEach(t, poolKinds, func(t *testing.T, newPool newPool) {
		deaf := func(context.Context) error {
			time.Sleep(time.Minute)
			return errDial
		}
		p := newPool(&factory{onCreate: inTurn(deaf, after(0, nil))}, 1)
		time.AfterFunc(time.Second, p.Reset)
		assert.NoError(t, testkit.ErrorOf(p.Acquire(t.Context())))
	})
}

func TestOneHangingDialDelaysOneCaller(t *testing.T) {
	for _, n := range []int{1, 3} {
		inEach(t, poolKinds, func(t *testing.T, newPool newPool) {
			p := newPool(&factory{onCreate: inTurn(after(forever, nil), after(0, nil))}, 100)
			defer p.Close()
			delayed := 0
			for range 10 {
				if startLease(t.Context(), p, n).Blocked() {
					delayed++
				}
				time.Sleep(time.Second)
			}
			assert.Equal(t, 1, delayed)
		})
	}
}

func TestAcquireNIsNotOutrunByExpiry(t *testing.T) {
	inEach(t, map[string]poolConfig{
		"idle":     {Size: 3, MaxIdleTime: 10 * time.Second},
		"lifetime": {Size: 3, MaxLifetime: 10 * time.Second},
	}, func(t *testing.T, c poolConfig) {
		var made [100]time.Time
		var dials atomic.Int32
		c.Create = func(context.Context) (int, error) {
			time.Sleep(6 * time.Second)
			id := int(dials.Add(1))
			made[id] = time.Now()
			return id, nil
		}
		p := structures.NewPoolWith(c)
		defer shutDown(t, p)
		for i, lease := range must(p.AcquireN(t.Context(), 3)) {
			back := time.Duration(i) * 5500 * time.Millisecond
			if c.MaxLifetime > 0 {
				time.AfterFunc(back, lease.Discard)
			} else {
				made[lease.Value()] = time.Now().Add(back)
				time.AfterFunc(back, lease.Release)
			}
		}
		ctx, cancel := context.WithTimeout(t.Context(), 30*time.Second)
		defer cancel()
		leases, err := p.AcquireN(ctx, 3)
		require.NoError(t, err)
		for _, lease := range leases {
			assert.Less(t, time.Since(made[lease.Value()]), 10*time.Second, "the limit still holds")
		}
		releaseAll(leases)
	})
}

func dialThatPanics(context.Context) (int, error) { panic("no route") }

func TestACrashNamesTheCreateThatPanicked(t *testing.T) {
	const child = "POOL_TEST_CRASH"
	if os.Getenv(child) != "" {
		_, _ = structures.NewPoolWith(poolConfig{Size: 1, Create: dialThatPanics}).Acquire(t.Context())
		return
	}
	cmd := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
	cmd.Env = append(os.Environ(), child+"=1")
	output, err := cmd.CombinedOutput()
	if cmd.ProcessState == nil {
		t.Skip("cannot start a process:", err)
	}
	require.Error(t, err)
	assert.Contains(t, string(output), "panic in a pool's Create: no route")
	assert.Contains(t, string(output), "dialThatPanics")
}

func TestResizeStartsOneDialForEachWaiter(t *testing.T) {
	const waiters = 200
	synctest.Test(t, func(t *testing.T) {
		p := (&factory{onCreate: after(forever, nil)}).poolWith(poolConfig{Size: 1})
		defer shutDown(t, p)
		for range waiters {
			startLease(t.Context(), p, 1)
		}
		for _, size := range []int{waiters / 2, 2 * waiters} {
			p.Resize(size)
			assert.Equal(t, min(size, waiters), countsAtRest(p).Creating)
		}
	})
}

// A slowWriter takes a second over each write.
type slowWriter struct{ writes atomic.Int32 }

func (w *slowWriter) Write(p []byte) (int, error) {
	time.Sleep(time.Second)
	w.writes.Add(1)
	return len(p), nil
}

func TestDrainWaitsForAPanicToBeLogged(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		captureLog(t)
		var w slowWriter
		log.SetOutput(&w)
		f := factory{onCreate: func(ctx context.Context) error {
			<-ctx.Done()
			panic("dial")
		}}
		p := f.poolWith(poolConfig{Size: 1})
		startLease(t.Context(), p, 1)
		shutDown(t, p)
		assert.EqualValues(t, 1, w.writes.Load())
		time.Sleep(time.Second)
	})
}

// The timer has fired, and its goroutine races with all that follows.
func TestADrainedPoolMayBeOverwritten(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		for range 200 {
			p := new(factory).poolWith(poolConfig{Size: 1, MaxIdleTime: time.Second})
			must(p.Acquire(t.Context())).Release()
			time.Sleep(time.Second)
			shutDown(t, p)
			*p = pool{}
			require.Zero(t, countsAtRest(p))
		}
	})
}

func TestAcquireNIsNotOutrunBySlowDestroys(t *testing.T) {
	const ms = time.Millisecond
	for destroy := time.Duration(0); destroy <= 3*time.Second; destroy += 50 * ms {
		for _, apart := range []time.Duration{950 * ms, 1500 * ms, time.Hour} {
			synctest.Test(t, func(t *testing.T) {
				f := factory{onCreate: taking(100 * ms), onDestroy: func() { time.Sleep(destroy) }}
				p := f.poolWith(poolConfig{Size: 2, MaxIdleTime: time.Second})
				defer shutDown(t, p)
				leases := must(p.AcquireN(t.Context(), 2))
				leases[0].Release()
				time.AfterFunc(apart, leases[1].Release)
				ctx, cancel := context.WithTimeout(t.Context(), apart+10*time.Second)
				defer cancel()
				leases, err := p.AcquireN(ctx, 2)
				require.NoError(t, err, "Destroy takes %v, and they come back %v apart", destroy, apart)
				assert.LessOrEqual(t, f.made.Load(), int32(5))
				releaseAll(leases)
			})
		}
	}
}

func TestAcquireNDoesNotCountOnAHungDialTwice(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		f := factory{onCreate: inTurn(after(forever, nil), after(0, nil))}
		p := f.poolWith(poolConfig{Size: 3, MaxIdleTime: time.Second})
		defer shutDown(t, p)
		releaseAll(must(p.AcquireN(t.Context(), 2)))
		assert.Equal(t, time.Second, p.Counts().WaitTime)
	})
}

func TestABurstDialsNoMoreThanItNeeds(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		f := factory{onCreate: taking(100 * time.Millisecond)}
		p := f.poolWith(poolConfig{Size: 50, MaxCreating: 2})
		var callers sync.WaitGroup
		for range 50 {
			callers.Go(func() {
				defer must(p.Acquire(t.Context())).Release()
				time.Sleep(time.Millisecond)
			})
		}
		assert.Equal(t, 2, countsAtRest(p).Creating)
		callers.Wait()
		require.NoError(t, p.Drain(t.Context()))
		assert.EqualValues(t, 4, f.made.Load())
	})
}

func TestNoDialBeginsForCallersThatHaveGivenUp(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithCancel(t.Context())
		f := factory{onCreate: func(context.Context) error {
			time.Sleep(time.Second)
			cancel()
			return errDial
		}}
		p := f.poolWith(poolConfig{Size: 50, MaxCreating: 1})
		for range 50 {
			startLease(ctx, p, 1)
		}
		require.NoError(t, p.Drain(t.Context()))
		assert.EqualValues(t, 1, p.Counts().Failures)
	})
}
