package structures_test

import (
	"context"
	"math"
	"runtime"
	"slices"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/autosynch/monitors/internal/test/testkit"
	"github.com/autosynch/monitors/structures"
)

// startLock locks the keys and unlocks them again.
func startLock[K comparable](ctx context.Context, km *structures.KeyedMutex[K], keys ...K) *testkit.Call {
	return testkit.Start(func() error {
		unlock, err := km.Lock(ctx, keys...)
		if unlock != nil {
			unlock()
		}
		return err
	})
}

func TestKeyedMutexBlocksOnlyOnACommonKey(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var km structures.KeyedMutex[string]
		unlock := must(km.Lock(t.Context(), "a", "b", "a"))
		a, b := startLock(t.Context(), &km, "a"), startLock(t.Context(), &km, "b", "b")
		assert.NoError(t, startLock(t.Context(), &km, "c", "").Err())
		assert.NoError(t, startLock(t.Context(), &km).Err())
		assert.Equal(t, context.Canceled, startLock(testkit.Cancelled(), &km).Err())
		assert.True(t, a.Blocked() && b.Blocked())

		var values []string
		for _, w := range km.Snapshot().Waiters {
			values = append(values, w.Values...)
		}
		assert.Subset(t, values, []string{`key = "a"`, `key = "b"`})

		unlock()
		assert.NoError(t, a.Err())
		assert.NoError(t, b.Err())
	})
}

func TestCancelledLockHoldsNoKey(t *testing.T) {
	keys := []int{0, 1, 2}
	for busy := range keys {
		synctest.Test(t, func(t *testing.T) {
			var km structures.KeyedMutex[int]
			var unlocks []func()
			for _, key := range keys {
				unlocks = append(unlocks, must(km.Lock(t.Context(), key)))
			}
			ctx, cancel := context.WithCancel(t.Context())
			call := startLock(ctx, &km, 0, 1, 2, 2, 1, 0)
			for _, unlock := range slices.Delete(unlocks, busy, busy+1) {
				unlock()
			}
			assert.True(t, call.Blocked())
			cancel()
			assert.Equal(t, context.Canceled, call.Err())
			for _, key := range keys {
				assert.Equal(t, key == busy, startLock(t.Context(), &km, key).Blocked())
			}
		})
	}
}

func TestLockOfManyKeysIsNotStarved(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var km structures.KeyedMutex[int]
		unlock := []func(){must(km.Lock(t.Context(), 0)), must(km.Lock(t.Context(), 1))}
		both := startLock(t.Context(), &km, 0, 1)
		// Two users take turns, so that the keys would never be free together.
		for _, key := range []int{0, 1, 0, 1} {
			release := unlock[key]
			unlock[key] = func() {}
			release()
			synctest.Wait()
			testkit.Start(func() error {
				next, err := km.Lock(t.Context(), key)
				if err == nil {
					unlock[key] = next
				}
				return err
			})
			if !both.Blocked() {
				return
			}
		}
		t.Error("the call for both keys was starved")
	})
}

func TestKeyedMutexComparesKeysAsGoDoes(t *testing.T) {
	type pair struct{ a, b any }
	type id int
	pointer := new(int)
	synctest.Test(t, func(t *testing.T) {
		var km structures.KeyedMutex[any]
		unlock := must(km.Lock(t.Context(), nil, 1, "1", 0.0, pair{1, "x"}, pointer))
		for _, key := range []any{int64(1), id(1), "", float32(0), pair{1, "y"}, new(int), (*int)(nil)} {
			assert.False(t, startLock(t.Context(), &km, key).Blocked(), "%#v", key)
		}
		*pointer = 5
		for _, key := range []any{nil, 1, string([]byte{'1'}), math.Copysign(0, -1), pair{1, "x"}, pointer} {
			assert.True(t, startLock(t.Context(), &km, key).Blocked(), "%#v", key)
		}
		unlock()
	})
}

func TestKeyedMutexMisuse(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var km structures.KeyedMutex[any]
		for _, key := range []any{math.NaN(), [1]float64{math.NaN()}, []int{1}, struct{ v any }{func() {}}} {
			assert.PanicsWithValue(t, "structures: KeyedMutex key is NaN or not comparable", func() {
				_, _ = km.Lock(t.Context(), "good", key)
			})
		}
		stale := must(km.Lock(t.Context(), "good"))
		stale()
		must(km.Lock(t.Context(), "good"))
		assert.PanicsWithValue(t, "structures: KeyedMutex unlocked twice", stale)
		assert.True(t, startLock[any](t.Context(), &km, "good").Blocked())
	})
}

func TestIdleKeysCostNoMemory(t *testing.T) {
	testkit.SkipIfChecking(t)
	const keys = 20_000
	var km structures.KeyedMutex[int]
	before := testkit.LiveHeap()
	unlocks := make([]func(), keys)
	for key := range unlocks {
		unlocks[key] = must(km.Lock(t.Context(), key))
	}
	require.Greater(t, testkit.LiveHeap()-before, int64(keys*32))
	for _, unlock := range unlocks {
		unlock()
	}
	assert.Less(t, testkit.LiveHeap()-before, int64(64<<10))
	runtime.KeepAlive(&km)
}

func TestKeyedMutexLetsGoOfKeys(t *testing.T) {
	var km structures.KeyedMutex[*testkit.Payload]
	key, reachable := testkit.NewPayload()
	unlock := must(km.Lock(t.Context(), key, nil))
	assert.True(t, reachable())
	unlock()
	assert.False(t, reachable())
	runtime.KeepAlive(unlock)
}

func TestKeyedMutexStress(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var km structures.KeyedMutex[int]
		var holders [6]int // each guarded by its key alone
		testkit.RunActors(12, 1, func(a *testkit.Actor) {
			for range 150 {
				keys := []int{a.IntN(6), a.IntN(6), a.IntN(6), a.IntN(6)}[a.IntN(4):]
				var unlock func()
				if a.Attempt(func(ctx context.Context) (err error) { unlock, err = km.Lock(ctx, keys...); return err }) != nil {
					assert.Nil(t, unlock)
					km.Snapshot()
					continue
				}
				for _, key := range keys {
					holders[key] = a.ID
				}
				a.Pause()
				assert.False(t, slices.ContainsFunc(keys, func(key int) bool { return holders[key] != a.ID }))
				unlock()
			}
		})
		assert.NoError(t, startLock(t.Context(), &km, 0, 1, 2, 3, 4, 5).Err())
	})
}

func TestKeyedMutexSnapshotDoesNotFollowAPointerKey(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		type account struct{ secret string }
		var km structures.KeyedMutex[*account]
		key := &account{"hidden"}
		unlock, err := km.Lock(t.Context(), key)
		require.NoError(t, err)
		defer unlock()
		go func() { _, _ = km.Lock(t.Context(), key) }()
		synctest.Wait()
		assert.Contains(t, km.Snapshot().String(), "key = (*structures_test.account)(0x")
	})
}

func TestTryLockTakesAllKeysOrNone(t *testing.T) {
	var km structures.KeyedMutex[float64]
	held, ok := km.TryLock(1, 2, 1)
	require.True(t, ok)
	for _, keys := range [][]float64{{1}, {0, 2}, {2, 3, 0}} {
		unlock, ok := km.TryLock(keys...)
		assert.False(t, ok)
		assert.Nil(t, unlock)
	}
	assert.PanicsWithValue(t, "structures: KeyedMutex key is NaN or not comparable", func() { km.TryLock(0, math.NaN()) })
	held()
	_, ok = km.TryLock(0, 1, 2, 3)
	assert.True(t, ok)
}

func TestKeyedMutexCountsOutliveTheKeys(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var km structures.KeyedMutex[int]
		counts := func() [4]uint64 {
			synctest.Wait()
			s := km.Snapshot().Stats
			return [4]uint64{s.Waits, uint64(s.Waiting), s.Wakeups, s.Cancellations}
		}
		for n := range uint64(3) {
			unlock := must(km.Lock(t.Context(), 1, 2))
			ctx, cancel := context.WithCancel(t.Context())
			startLock(ctx, &km, 1)
			startLock(t.Context(), &km, 2)
			assert.Equal(t, [4]uint64{2*n + 2, 2, n, n}, counts())
			cancel()
			synctest.Wait()
			unlock()
			assert.Equal(t, [4]uint64{2*n + 2, 0, n + 1, n + 1}, counts())
		}
	})
}
