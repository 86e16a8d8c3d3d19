package rwticket_test

import (
	"context"
	"reflect"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/autosynch/monitors/internal/test/contract"
	"github.com/autosynch/monitors/internal/test/testkit"
	"github.com/autosynch/monitors/rwticket"
)

// handedAround returns a lock that one goroutine may take and another release.
func handedAround() *rwticket.RWMutex {
	rw := new(rwticket.RWMutex)
	rw.AllowHandOff()
	return rw
}

func inBubble(t *testing.T, test func(*testing.T, *rwticket.RWMutex)) {
	synctest.Test(t, func(t *testing.T) { test(t, handedAround()) })
}

func start(ctx context.Context, lock func(context.Context) error) *testkit.Call {
	return testkit.Start(func() error { return lock(ctx) })
}

func startPlain(lock func()) *testkit.Call {
	return testkit.Start(func() error { lock(); return nil })
}

func writerGate() contract.Gate {
	rw := handedAround()
	rw.Lock()
	return contract.Gate{
		Wait:     func(ctx context.Context, _ int) error { return rw.LockContext(ctx) },
		Admit:    func(int) { rw.Unlock() },
		Snapshot: rw.Snapshot,
	}
}

func readerGate() contract.Gate {
	rw := handedAround()
	rw.Lock()
	return contract.Gate{
		Wait:      func(ctx context.Context, _ int) error { return rw.RLockContext(ctx) },
		Admit:     func(int) { rw.Unlock() },
		Snapshot:  rw.Snapshot,
		OpensOnce: true,
	}
}

func TestContract(t *testing.T) {
	t.Run("LockContext", func(t *testing.T) { contract.Run(t, writerGate) })
	t.Run("RLockContext", func(t *testing.T) { contract.Run(t, readerGate) })
}

func TestTimeoutsLeaveNothing(t *testing.T) { contract.TimeoutsLeaveNothing(t, writerGate(), 20_000) }

func TestHasEveryMethodOfSyncRWMutex(t *testing.T) {
	ours := reflect.ValueOf(new(rwticket.RWMutex))
	std := reflect.ValueOf(new(sync.RWMutex))
	for i := range std.NumMethod() {
		method, theirs := std.Type().Method(i), std.Method(i)
		got := ours.MethodByName(method.Name)
		require.True(t, got.IsValid(), method.Name)
		assert.Equal(t, theirs.Type(), got.Type(), method.Name)
	}
}

func TestAdmissionIsInTicketOrder(t *testing.T) {
	inBubble(t, func(t *testing.T, rw *rwticket.RWMutex) {
		groups := []string{"RR", "W", "W", "RRR", "W", "R"}
		lock := map[rune]sync.Locker{'R': rw.RLocker(), 'W': rw}
		rw.Lock()
		var calls []*testkit.Call
		for _, role := range strings.Join(groups, "") {
			calls = append(calls, startPlain(lock[role].Lock))
		}
		holders := "W"
		for _, group := range groups {
			for _, role := range holders {
				require.True(t, calls[0].Blocked())
				lock[role].Unlock()
			}
			for i, call := range calls {
				require.Equal(t, i >= len(group), call.Blocked())
			}
			holders, calls = group, calls[len(group):]
		}
		rw.RUnlock()
		assert.True(t, rw.TryLock())
	})
}

func TestTriesNeverJumpTheQueue(t *testing.T) {
	inBubble(t, func(t *testing.T, rw *rwticket.RWMutex) {
		require.True(t, rw.TryRLock())
		require.True(t, rw.TryRLock())
		assert.False(t, rw.TryLock())
		writer := startPlain(rw.Lock)
		assert.False(t, rw.TryRLock())
		rw.RUnlock()
		rw.RUnlock()
		assert.False(t, rw.TryLock() || rw.TryRLock(), "the writer is on its way in")
		assert.NoError(t, writer.Err())
		assert.False(t, rw.TryLock() || rw.TryRLock())
		rw.Unlock()
		assert.True(t, rw.TryLock())
	})
}

func TestAbandonedTicketHoldsNobodyUp(t *testing.T) {
	inBubble(t, func(t *testing.T, rw *rwticket.RWMutex) {
		rw.RLock()
		firstCtx, cancelFirst := context.WithCancel(t.Context())
		secondCtx, cancelSecond := context.WithCancel(t.Context())
		first, before := start(firstCtx, rw.LockContext), startPlain(rw.RLock)
		second, after := start(secondCtx, rw.LockContext), startPlain(rw.RLock)
		cancelSecond()
		assert.Equal(t, context.Canceled, second.Err())
		assert.True(t, before.Blocked() && after.Blocked())
		cancelFirst()
		assert.Equal(t, context.Canceled, first.Err())
		assert.False(t, before.Blocked() || after.Blocked())
	})
}

func TestRecursiveReadLockWaitsBehindAWriter(t *testing.T) {
	inBubble(t, func(t *testing.T, rw *rwticket.RWMutex) {
		rw.RLock()
		writer := startPlain(rw.Lock)
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		assert.Equal(t, context.DeadlineExceeded, rw.RLockContext(ctx))
		rw.RUnlock()
		assert.NoError(t, writer.Err())
	})
}

func TestDowngrade(t *testing.T) {
	inBubble(t, func(t *testing.T, rw *rwticket.RWMutex) {
		rw.Lock()
		reader, writer, lateReader := startPlain(rw.RLock), startPlain(rw.Lock), startPlain(rw.RLock)
		rw.Downgrade()
		assert.NoError(t, reader.Err())
		rw.RUnlock()
		assert.True(t, writer.Blocked() && lateReader.Blocked())
		rw.RUnlock()
		assert.NoError(t, writer.Err())
		rw.Unlock()
		assert.NoError(t, lateReader.Err())
	})
}

func TestWrongUnlockPanicsAndChangesNothing(t *testing.T) {
	const (
		unlock    = "rwticket: Unlock of an RWMutex that is not locked for writing"
		downgrade = "rwticket: Downgrade of an RWMutex that is not locked for writing"
		runlock   = "rwticket: RUnlock of an RWMutex that is not locked for reading"
	)
	for _, queued := range []bool{false, true} {
		inBubble(t, func(t *testing.T, rw *rwticket.RWMutex) {
			assert.PanicsWithValue(t, unlock, rw.Unlock)
			assert.PanicsWithValue(t, downgrade, rw.Downgrade)
			assert.PanicsWithValue(t, runlock, rw.RUnlock)
			rw.Lock()
			if queued {
				startPlain(func() { rw.Lock(); defer rw.Unlock() })
			}
			assert.PanicsWithValue(t, runlock, rw.RUnlock)
			rw.Downgrade()
			assert.PanicsWithValue(t, unlock, rw.Unlock)
			assert.PanicsWithValue(t, downgrade, rw.Downgrade)
			rw.RUnlock()
			synctest.Wait()
			assert.True(t, rw.TryLock())
		})
	}
}

func TestUncontendedUseNeedsNoMonitor(t *testing.T) {
	testkit.SkipIfChecking(t)
	var rw rwticket.RWMutex
	assert.Zero(t, testing.AllocsPerRun(100, func() {
		rw.Lock()
		rw.Downgrade()
		defer rw.RUnlock()
		rw.RLock()
		defer rw.RUnlock()
	}))
	assert.Zero(t, rw.Snapshot().Stats)
}

func TestReaderCountDoesNotWrap(t *testing.T) {
	testkit.SkipIfChecking(t)
	for _, readers := range []uint64{1 << 30, 1 << 32} {
		var rw rwticket.RWMutex
		rw.SetReaders(readers - 1)
		require.True(t, rw.TryRLock())
		assert.False(t, rw.TryLock())
		assert.NotPanics(t, rw.RUnlock)
	}
}

func TestOneUnlockAdmitsEveryReaderItself(t *testing.T) {
	const readers = 100
	inBubble(t, func(t *testing.T, rw *rwticket.RWMutex) {
		rw.Lock()
		for range readers {
			startPlain(rw.RLock)
		}
		rw.Unlock()
		stats := rw.Snapshot().Stats
		assert.Zero(t, stats.Waiting)
		assert.EqualValues(t, readers, stats.Wakeups)
		if testkit.Checking {
			synctest.Wait() // The checks learn of a holder when its call returns.
		}
		for range readers {
			require.NotPanics(t, rw.RUnlock, "held, whether or not its reader has run")
		}
		assert.True(t, rw.TryLock())
	})
}

func TestQueueingDoesNotAllocate(t *testing.T) {
	testkit.SkipIfChecking(t)
	inBubble(t, func(t *testing.T, rw *rwticket.RWMutex) {
		const callers = 8
		stop := false
		rw.Lock()
		for range callers {
			startPlain(func() {
				for done := false; !done; rw.Unlock() {
					rw.Lock()
					done = stop
				}
			})
		}
		assert.Zero(t, testing.AllocsPerRun(100, func() {
			synctest.Wait()
			rw.Unlock()
			rw.Lock()
		}))
		assert.Greater(t, rw.Snapshot().Stats.Waits, uint64(100*callers))
		stop = true
		rw.Unlock()
	})
}

func TestSnapshotSaysWhoIsInTheWay(t *testing.T) {
	inBubble(t, func(t *testing.T, rw *rwticket.RWMutex) {
		expect := func(want ...string) {
			t.Helper()
			var got []string
			for _, w := range rw.Snapshot().Waiters {
				got = append(got, w.Predicate)
			}
			assert.Equal(t, want, got)
		}
		rw.RLock()
		rw.RLock()
		start(t.Context(), rw.LockContext)
		start(t.Context(), rw.RLockContext)
		expect("writer, behind 2 readers", "reader, behind a queued writer; held by 2 readers")
		rw.RUnlock()
		expect("writer, behind a reader", "reader, behind a queued writer; held by a reader")
		rw.RUnlock()
		start(t.Context(), rw.LockContext)
		expect("reader, behind a writer", "writer, behind a queued reader; held by a writer")
	})
}

func TestStress(t *testing.T) {
	inBubble(t, func(t *testing.T, rw *rwticket.RWMutex) {
		var version int // The race detector checks that the lock orders every access.
		var writes atomic.Int64
		acquire := func(a *testkit.Actor, try func() bool, lock func(context.Context) error) bool {
			return a.IntN(4) == 0 && try() || a.Attempt(lock) == nil
		}
		read := func(a *testkit.Actor, want int) {
			a.Pause()
			assert.Equal(t, want, version)
			rw.RUnlock()
		}
		// Few actors move often between the fast path and the queue; many keep it long.
		for _, actors := range []int{3, 16} {
			testkit.RunActors(actors, 1, func(a *testkit.Actor) {
				for range 3000 / actors {
					a.Pause()
					if a.IntN(3) > 0 {
						if acquire(a, rw.TryRLock, rw.RLockContext) {
							read(a, version)
						}
					} else if acquire(a, rw.TryLock, rw.LockContext) {
						next := version + 1
						a.Pause()
						version = next
						writes.Add(1)
						if a.IntN(2) == 0 {
							rw.Unlock()
						} else {
							rw.Downgrade()
							read(a, next)
						}
					}
				}
			})
		}
		require.True(t, rw.TryLock())
		assert.EqualValues(t, writes.Load(), version)
		assert.NotZero(t, rw.Snapshot().Stats.Cancellations)
	})
}
