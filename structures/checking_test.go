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

func TestLockingAHeldKeyIsReported(t *testing.T) {
	type mutex = structures.KeyedMutex[string]
	type method = func(*mutex, context.Context, ...string) (func(), error)
	read, write := (*mutex).RLock, (*mutex).Lock
	for name, c := range map[string]struct {
		first, second method
		canGiveUp     bool
	}{
		"read, read":                 {read, read, false},
		"read, read with a deadline": {read, read, true},
		"read, write":                {read, write, false},
		"write, read":                {write, read, false},
		"write, write":               {write, write, false},
	} {
		synctest.Test(t, func(t *testing.T) {
			var km mutex
			ctx := context.Background()
			if c.canGiveUp {
				ctx = t.Context()
			}
			report := testkit.Start(func() error {
				defer must(c.first(&km, ctx, "a"))()
				return testkit.ErrorOf(c.second(&km, ctx, "b", "a"))
			}).Panicked()
			assert.Regexp(t, `key "a" of a KeyedMutex entered at \S+_test.go:\d+ by the goroutine that is inside it since \S+_test.go`, report, name)
			_, free := km.TryLock("a", "b")
			assert.True(t, free, name)
		})
	}
}

func TestAHolderOfAKeyMayTryOrTimeOutOrHandOff(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var km structures.KeyedMutex[string]
		must(km.RLock(t.Context(), "a"))
		_, ok := km.TryRLock("a")
		assert.True(t, ok)
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		assert.ErrorIs(t, testkit.ErrorOf(km.Lock(ctx, "a")), context.DeadlineExceeded)

		km.AllowHandOff()
		for range 2 {
			time.AfterFunc(time.Second, must(km.Lock(context.Background(), "b")))
		}
		time.Sleep(time.Second)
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
