package structures_test

import (
	"context"
	"fmt"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/autosynch/monitors/internal/test/testkit"
	"github.com/autosynch/monitors/structures"
)

func ExampleKeyedMutex_RLock() {
	ctx := context.Background()
	var files structures.KeyedMutex[string]

	unlock, err := files.RLock(ctx, "a.txt", "b.txt")
	if err != nil {
		return
	}
	defer unlock()

	if unlock, ok := files.TryRLock("a.txt"); ok {
		fmt.Println("a second reader shares a.txt")
		unlock()
	}
	if _, ok := files.TryLock("b.txt"); !ok {
		fmt.Println("a writer of b.txt would wait")
	}
	// Output:
	// a second reader shares a.txt
	// a writer of b.txt would wait
}

type lockKeys = func(context.Context, ...int) (func(), error)

// startHolding holds key 0 for a second.
func startHolding(ctx context.Context, lock lockKeys, got *time.Duration) *testkit.Call {
	start := time.Now()
	return testkit.Start(func() error {
		unlock, err := lock(ctx, 0, 0)
		if err == nil {
			*got = time.Since(start)
			time.Sleep(time.Second)
			unlock()
		}
		return err
	})
}

func TestReadersAndWritersOfAKeyGoInOrder(t *testing.T) {
	for arrivals, want := range map[string]string{
		"rrwrrwwr": "00122345",
		"wwrrwr":   "012234",
		"wrwrw":    "01234",
	} {
		synctest.Test(t, func(t *testing.T) {
			var km structures.KeyedMutex[int]
			times := make([]time.Duration, len(arrivals))
			var last *testkit.Call
			for i, role := range arrivals {
				last = startHolding(t.Context(), map[rune]lockKeys{'r': km.RLock, 'w': km.Lock}[role], &times[i])
			}
			require.NoError(t, last.Err())
			got := ""
			for _, at := range times {
				got += fmt.Sprint(at.Seconds())
			}
			assert.Equal(t, want, got, arrivals)
		})
	}
}

func TestReaderWaitsOnlyForEarlierWriters(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var km structures.KeyedMutex[int]
		defer must(km.RLock(t.Context(), 0))()
		ctx, cancel := context.WithCancel(t.Context())
		startLock(ctx, &km, 0)
		_, ok := km.TryRLock(1, 0)
		assert.False(t, ok)
		assert.NoError(t, startLock(t.Context(), &km, 1).Err(), "TryRLock kept a key")

		reader := testkit.Start(func() error { return testkit.ErrorOf(km.RLock(t.Context(), 0)) })
		later := startLock(t.Context(), &km, 0)
		assert.True(t, reader.Blocked())
		assert.Regexp(t, `(?s)waits until its key is unlocked \(key = 0\).*waits to read, behind a writer \(key = 0\).*until its key`, km.Snapshot().String())
		cancel()
		assert.NoError(t, reader.Err())
		assert.True(t, later.Blocked())
	})
}

func TestKeyedMutexStressWithReaders(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var km structures.KeyedMutex[int]
		var writer [4]int // each guarded by its key alone
		var shared atomic.Bool
		var readers [4]atomic.Int32
		testkit.RunActors(12, 1, func(a *testkit.Actor) {
			for range 150 {
				keys := []int{a.IntN(4), a.IntN(4), a.IntN(4)}[a.IntN(3):]
				key, writes, lock := keys[0], a.IntN(3) == 0, km.RLock
				if writes {
					lock = km.Lock
				}
				var unlock func()
				if a.Attempt(func(ctx context.Context) (err error) { unlock, err = lock(ctx, keys...); return err }) != nil {
					assert.NotContains(t, km.Snapshot().String(), "<panic")
					continue
				}
				if writes {
					writer[key] = a.ID
				} else if readers[key].Add(1) > 1 {
					shared.Store(true)
				}
				before := writer[key]
				a.Pause()
				assert.Equal(t, before, writer[key])
				if writes {
					assert.Zero(t, readers[key].Load())
				} else {
					readers[key].Add(-1)
				}
				unlock()
			}
		})
		assert.True(t, shared.Load())
		assert.Empty(t, km.Snapshot().Holders)
		assert.NoError(t, startLock(t.Context(), &km, 0, 1, 2, 3).Err())
	})
}
