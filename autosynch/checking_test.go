//go:build autosynchcheck

//autosynchvet:ignore Each test makes a mistake.
package autosynch_test

import (
	"context"
	"fmt"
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

func reportOf(f func()) (report string) {
	defer func() { report = fmt.Sprint(recover()) }()
	f()
	return ""
}

func elsewhere(f func()) {
	var wg sync.WaitGroup
	wg.Go(f)
	wg.Wait()
}

type monitorLock struct{ monitor }

func (m *monitorLock) Lock()   { m.Enter() }
func (m *monitorLock) Unlock() { m.Exit() }

var newLocks = map[string]func() sync.Locker{
	"Monitor": func() sync.Locker { return new(monitorLock) },
	"Mutex":   func() sync.Locker { return new(autosynch.Mutex) },
	"writer":  func() sync.Locker { return new(autosynch.RWMutex) },
	"reader":  func() sync.Locker { return new(autosynch.RWMutex).RLocker() },
}

func nest(outer, inner sync.Locker) {
	outer.Lock()
	defer outer.Unlock()
	inner.Lock()
	defer inner.Unlock()
}

func TestOppositeOrdersAreReportedWithoutAHang(t *testing.T) {
	a, b := autosynch.New(0, autosynch.WithName("a")), new(autosynch.Mutex)
	var sites [4]string
	elsewhere(func() {
		sites[0] = nextLine()
		a.Enter()
		sites[1] = nextLine()
		b.Lock()
		defer a.Exit()
		defer b.Unlock()
	})
	report := reportOf(func() {
		sites[2] = nextLine()
		b.Lock()
		defer b.Unlock()
		sites[3] = nextLine()
		a.Do(func(*int) {})
	})
	assert.Contains(t, report, fmt.Sprintf("takes monitor \"a\" at %s\n\t\twhile holding Mutex from %s", sites[3], sites[2]))
	assert.Contains(t, report, fmt.Sprintf("takes Mutex at %s\n\t\twhile holding monitor \"a\" from %s", sites[1], sites[0]))
	assert.NotPanics(t, func() { a.Do(func(*int) { b.Lock(); defer b.Unlock() }) }, "both are left free")
}

func TestCyclesAndReentryOfEveryLock(t *testing.T) {
	for kind, newLock := range newLocks {
		a, b, c := newLock(), newLock(), newLock()
		nest(a, b)
		nest(b, c)
		nest(a, c)
		assert.Contains(t, reportOf(func() { nest(c, a) }), "orders that can deadlock", kind)
		assert.Contains(t, reportOf(func() { nest(a, a) }), "by the goroutine that is inside it", kind)

		d := newLock()
		nest(c, d)
		assert.Regexp(t, `(?s)earlier.*earlier`, reportOf(func() { nest(d, b) }), "a cycle of three")
	}
}

func TestWaitingOnTheOuterLockIsACycle(t *testing.T) {
	var outer, inner autosynch.Mutex
	outer.Lock()
	defer outer.Unlock()
	inner.Lock()
	defer inner.Unlock()
	assert.Contains(t, reportOf(func() { outer.Await(func() bool { return false }) }), "orders that can deadlock")
}

func TestTryLockMayGoAgainstTheOrder(t *testing.T) {
	var a, b autosynch.Mutex
	nest(&a, &b)
	b.Lock()
	defer b.Unlock()
	require.True(t, a.TryLock())
	a.Unlock()
}

func TestHandOff(t *testing.T) {
	for kind, newLock := range newLocks {
		l := newLock()
		l.Lock()
		elsewhere(func() { assert.Contains(t, reportOf(l.Unlock), "call AllowHandOff", kind) })
		l.Unlock()
	}
	m, mu, rw := new(monitorLock), new(autosynch.Mutex), new(autosynch.RWMutex)
	m.AllowHandOff()
	mu.AllowHandOff()
	rw.AllowHandOff()
	for _, l := range []sync.Locker{m, mu, rw, rw.RLocker()} {
		l.Lock()
		elsewhere(l.Unlock)
		var other autosynch.Mutex
		nest(l, &other)
		nest(&other, l)
	}
	assert.PanicsWithValue(t, "autosynch: RUnlock without the read lock", rw.RUnlock)
}

func TestExitDeferredBeforeTheErrorCheck(t *testing.T) {
	var m monitor
	var failed, entered string
	inside, leave := make(chan struct{}), make(chan struct{})
	var innocent sync.WaitGroup
	report := reportOf(func() {
		failed = nextLine()
		_, err := m.EnterWhen(testkit.Cancelled(), closed)
		defer m.Exit()
		require.Error(t, err)
		innocent.Go(func() {
			entered = nextLine()
			m.Do(func(*world) { close(inside); <-leave })
		})
		<-inside
	})
	close(leave)
	innocent.Wait()
	assert.Contains(t, report, "EnterWhen at "+failed+" failed; check its error before deferring Exit")
	assert.Contains(t, report, "since "+entered)
}

func TestSpinningWithTheLockHeld(t *testing.T) {
	var m monitor
	assert.Contains(t, reportOf(func() {
		m.Do(func(w *world) {
			for !w.closed {
				_ = m.WaitUntil(background, turn.Is(0))
			}
		})
	}), "and spins")
	for _, m := range sides() {
		m.holder.Lock()
		assert.Regexp(t, `the wait at .*_test.go:\d+ has returned at once`, reportOf(func() {
			for m.await(background, func() bool { return true }) == nil {
				continue
			}
		}))
		m.holder.Unlock()
	}
}

func TestSnapshotNamesAHolderThatHasReturned(t *testing.T) {
	var m monitor
	var site string
	m.AllowHandOff() // So that the test can clean up.
	elsewhere(func() {
		site = nextLine()
		m.Enter()
	})
	defer m.Exit()
	require.EventuallyWithT(t, func(t *assert.CollectT) {
		ctx, cancel := context.WithTimeout(background, 10*time.Millisecond)
		defer cancel()
		s, _ := autosynch.SnapshotContext(ctx, &m)
		assert.Regexp(t, `^held; its waiters are unknown\n  held by goroutine \d+, since \Q`+site+`\E$`, s.String())
	}, time.Minute, time.Millisecond)

	var rw autosynch.RWMutex
	rw.RLock()
	defer rw.RUnlock()
	elsewhere(func() { assert.Contains(t, rw.Snapshot().String(), "for reading, since") })
}

func TestZeroMonitorFindsAnOversleeper(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var m monitor
		outside := make(chan struct{})
		waiter := startWhen(background, &m, autosynch.Func(func(*world) bool { return testkit.Fired(outside) }), nothing)
		close(outside)
		assert.Contains(t, reportOf(func() { m.Do(nothing) }), "has a waiter asleep")
		require.NoError(t, waiter.Err())
	})
}

func TestMemoryFollowsTheLiveLocks(t *testing.T) {
	var outer, inner autosynch.Mutex
	before := testkit.LiveHeap()
	for i := range 5000 {
		var brief autosynch.Mutex
		nest(&outer, &brief)
		nest(&brief, &inner)
		if i%10 == 0 {
			elsewhere(brief.Lock) // and never unlocked
		}
	}
	assert.Eventually(t, func() bool { return testkit.LiveHeap()-before < 256<<10 }, time.Minute, time.Millisecond)
	runtime.KeepAlive(&outer)
	runtime.KeepAlive(&inner)
}

// The leaver that evaluates it catches the report, which must not be lost.
func TestConditionThatTakesALock(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var (
			mu, inner autosynch.Mutex
			m         monitor
		)
		locking := func(result bool) bool { inner.Lock(); defer inner.Unlock(); return result }
		open := false
		awaiter := testkit.Start(func() error {
			mu.Lock()
			defer mu.Unlock()
			mu.Await(func() bool { return locking(open) })
			return nil
		})
		mu.Lock()
		inner.Lock()
		open = true
		mu.Unlock()
		inner.Unlock()
		assert.Contains(t, awaiter.Panicked(), "by the goroutine that is inside it")

		waiter := startWhen(background, &m, autosynch.Func(func(w *world) bool { return locking(w.closed) }), nothing)
		m.Do(func(w *world) { inner.Lock(); w.closed = true })
		inner.Unlock()
		assert.Contains(t, waiter.Panicked(), "by the goroutine that is inside it")
	})
}
