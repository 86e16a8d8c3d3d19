package structures_test

import (
	"context"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/internal/test/testkit"
	"github.com/autosynch/monitors/structures"
)

// assertHolders takes pairs of what is held and its age. Only checking mode lists any.
func assertHolders(t *testing.T, s autosynch.Snapshot, want ...[2]string) {
	t.Helper()
	if !testkit.Checking {
		want = nil
	}
	require.Len(t, s.Holders, len(want))
	for i, w := range want {
		assert.Regexp(t, `^goroutine \d+, `+w[0]+`, since .*_test.go:\d+, `+w[1]+` ago$`, s.Holders[i])
	}
}

func TestSemaphoreListsItsHolders(t *testing.T) {
	inEach(t, map[string][]structures.SemaphoreOption{"in order": nil, "barging": {structures.Barging()}},
		func(t *testing.T, opts []structures.SemaphoreOption) {
			sem := structures.NewSemaphore(3, opts...)
			require.True(t, sem.TryAcquire(2))
			require.NoError(t, startAcquire(t.Context(), sem, 1).Err())
			require.Error(t, sem.Acquire(t.Context(), 4))
			require.NoError(t, sem.Acquire(t.Context(), 0))
			require.False(t, sem.TryAcquire(1))
			waiter := startAcquire(t.Context(), sem, 2)
			time.Sleep(time.Second)
			assertHolders(t, sem.Snapshot(), [2]string{"weight 2", "1s"}, [2]string{"weight 1", "1s"})

			sem.Release(2)
			require.NoError(t, waiter.Err())
			assertHolders(t, sem.Snapshot(), [2]string{"weight 1", "1s"}, [2]string{"weight 2", "0s"})
			sem.Release(3)
			assertHolders(t, sem.Snapshot())
		})
}

// recordCallSites turns recording on until the test ends.
func recordCallSites(t testing.TB) {
	autosynch.RecordCallSites(true)
	t.Cleanup(func() { autosynch.RecordCallSites(false) })
}

func lockRow(km *structures.KeyedMutex[string], row string) (unlock func()) {
	return must(km.Lock(context.Background(), row))
}

func leakyHandler(km *structures.KeyedMutex[string]) { lockRow(km, "leaked") }

func TestRecordedHoldersNameTheCallersOfAWrapper(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var km structures.KeyedMutex[string]
		unlockEarlier := lockRow(&km, "earlier")
		recordCallSites(t)
		leakyHandler(&km)
		lockRow(&km, "returned")()
		unlockEarlier()
		unlockLater := lockRow(&km, "later")
		time.Sleep(3_141_592_653)
		require.Len(t, km.Snapshot().Holders, 2)
		autosynch.RecordCallSites(false)
		unlockLater()

		holders := km.Snapshot().Holders
		require.Len(t, holders, 1)
		assert.Regexp(t, `key "leaked", since .* > structures_test.leakyHandler at \S+_test.go:\d+ `+
			`> structures_test.lockRow at \S+_test.go:\d+, 3.1s ago$`, holders[0])
	})
}

func TestKeyedMutexListsItsHolders(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var km structures.KeyedMutex[string]
		unlockA := must(km.Lock(t.Context(), "a", "a"))
		time.Sleep(time.Second)
		unlockB := must(km.RLock(t.Context(), "b"))
		km.TryLock("c", "b")
		assertHolders(t, km.Snapshot(), [2]string{`key "a"`, "1s"}, [2]string{`key "b", for reading`, "0s"})

		both := startLock(t.Context(), &km, "a", "b")
		unlockA()
		assert.True(t, both.Blocked())
		assertHolders(t, km.Snapshot(), [2]string{`key "b", for reading`, "0s"}, [2]string{`key "a"`, "0s"})
		unlockB()
		require.NoError(t, both.Err())
		assertHolders(t, km.Snapshot())
	})
}

func TestWorkQueueListsItsWorkersWhileRecording(t *testing.T) {
	recordCallSites(t)
	synctest.Test(t, func(t *testing.T) {
		q := structures.NewWorkQueue[string]()
		for _, key := range []string{"done", "taken", "tried"} {
			require.NoError(t, q.Add(key))
		}
		q.Done(must(q.Take(t.Context())))
		must(q.Take(t.Context()))
		q.TryTake()
		holders := q.Snapshot().Holders
		require.Len(t, holders, 2)
		assert.Regexp(t, `key "taken", since .*holders_test.go:\d+, 0s ago$`, holders[0])
		assert.Regexp(t, `key "tried", since .*holders_test.go:\d+, 0s ago$`, holders[1])
	})
}

func TestAReturnedKeyIsNotListedForItsNextHolder(t *testing.T) {
	recordCallSites(t)
	synctest.Test(t, func(t *testing.T) {
		var km structures.KeyedMutex[string]
		unlock := lockRow(&km, "a")
		next := testkit.Start(func() error { return testkit.ErrorOf(km.Lock(t.Context(), "a")) })
		unlock()
		require.NoError(t, next.Err())
		assert.Len(t, km.Snapshot().Holders, 1)
	})
}
