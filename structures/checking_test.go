//go:build autosynchcheck

package structures_test

import (
	"context"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/autosynch/monitors/internal/test/testkit"
	"github.com/autosynch/monitors/structures"
)

func TestASecondReadLockOfAKeyIsReported(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		for name, ctx := range map[string]context.Context{"endless": context.Background(), "cancellable": t.Context()} {
			var km structures.KeyedMutex[string]
			must(km.RLock(ctx, "a"))()                           // Neither a release by the reader itself
			time.AfterFunc(time.Second, must(km.Lock(ctx, "a"))) // nor a writer's hand-off ends the check.
			report := testkit.Start(func() error {
				defer must(km.RLock(ctx, "a"))()
				return testkit.ErrorOf(km.RLock(ctx, "b", "a"))
			})
			time.Sleep(time.Second)
			assert.Regexp(t, `key "a" of a KeyedMutex entered at \S+_test.go:\d+ by the goroutine that is inside it since \S+_test.go`, report.Panicked(), name)
			_, free := km.TryLock("a", "b")
			assert.True(t, free, name)
		}
	})
}

func TestAHolderOfAKeyMayTryOrTimeOut(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var km structures.KeyedMutex[string]
		must(km.RLock(t.Context(), "a"))
		_, ok := km.TryRLock("a")
		assert.True(t, ok)
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		assert.ErrorIs(t, testkit.ErrorOf(km.Lock(ctx, "a")), context.DeadlineExceeded)
	})
}

func TestTheWriteLockOfAKeyMayBeHandedOff(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var km structures.KeyedMutex[string]
		start := time.Now()
		assert.NotPanics(t, func() {
			for range 2 {
				time.AfterFunc(time.Second, must(km.Lock(context.Background(), "a")))
			}
			must(km.RLock(context.Background(), "a"))()
		})
		assert.Equal(t, 2*time.Second, time.Since(start))
	})
}

func TestAReadLockReleasedElsewhereEndsTheCheckOfItsKeyedMutex(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var km, other structures.KeyedMutex[string]
		readTwice := func(km *structures.KeyedMutex[string]) {
			defer must(km.RLock(t.Context(), "b"))()
			must(km.RLock(t.Context(), "b"))()
		}
		go must(km.RLock(t.Context(), "a"))()
		synctest.Wait()
		assert.NotPanics(t, func() { readTwice(&km) })
		assert.Panics(t, func() { readTwice(&other) })
	})
}

func TestAnUnmatchedReleaseBlamesNobodyAlone(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		sem := structures.NewSemaphore(2)
		acquireForAChild(sem)
		acquireAndLeak(sem)
		time.Sleep(2 * time.Second)
		holders := sem.Snapshot().Holders
		require.Len(t, holders, 2)
		assert.Regexp(t, `uncertain: a Release could not be matched.*acquireForAChild`, holders[0])
		assert.Regexp(t, `uncertain: a Release could not be matched.*acquireAndLeak`, holders[1])
	})
}

func acquireForAChild(sem *structures.Semaphore) {
	sem.TryAcquire(1)
	go func() {
		time.Sleep(time.Second)
		sem.Release(1)
	}()
}

func acquireAndLeak(sem *structures.Semaphore) { sem.TryAcquire(1) }
