package pbuffer_test

import (
	"context"
	"math"
	"runtime"
	"slices"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/autosynch/monitors/internal/test/contract"
	"github.com/autosynch/monitors/internal/test/testkit"
	"github.com/autosynch/monitors/pbuffer"
)

type buffer = pbuffer.Buffer[int]

var modes = map[string][]pbuffer.Option{"default": nil, "FIFO": {pbuffer.FIFO()}}

// inBothModes runs test in a bubble, with and without FIFO.
func inBothModes(t *testing.T, capacity int, test func(*testing.T, *buffer)) {
	for name, opts := range modes {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) { test(t, pbuffer.New[int](capacity, opts...)) })
		})
	}
}

func startPut(ctx context.Context, b *buffer, items ...int) *testkit.Call {
	return testkit.Start(func() error { return b.Put(ctx, items...) })
}

func startTake(ctx context.Context, b *buffer, dst []int) *testkit.Call {
	return testkit.Start(func() error { return b.TakeInto(ctx, dst) })
}

func drain(t *testing.T, b *buffer) []int {
	items := make([]int, b.Len())
	require.True(t, b.TryTakeInto(items))
	return items
}

// takesOfTwo has each way to wait for two items.
var takesOfTwo = map[string]func(context.Context, *buffer) error{
	"Take":     func(ctx context.Context, b *buffer) error { return testkit.ErrorOf(b.Take(ctx, 2)) },
	"TakeInto": func(ctx context.Context, b *buffer) error { return b.TakeInto(ctx, make([]int, 2)) },
	"TakeAtLeast": func(ctx context.Context, b *buffer) error {
		return testkit.ErrorOf(b.TakeAtLeast(ctx, make([]int, 3), 2))
	},
	"TakeBatch": func(ctx context.Context, b *buffer) error {
		return testkit.ErrorOf(b.TakeBatch(ctx, make([]int, 2), time.Hour))
	},
}

func takeGate(take func(context.Context, *buffer) error, opts []pbuffer.Option) contract.Gate {
	b := pbuffer.New[int](4, opts...)
	return contract.Gate{
		Wait:     func(ctx context.Context, _ int) error { return take(ctx, b) },
		Admit:    func(int) { b.TryPut(1, 2) },
		Snapshot: b.Snapshot,
		Close:    b.Close,
	}
}

func putGate(opts []pbuffer.Option) contract.Gate {
	b := pbuffer.New[int](4, opts...)
	b.TryPut(1, 2, 3)
	return contract.Gate{
		Wait:     func(ctx context.Context, i int) error { return b.Put(ctx, i, i) },
		Admit:    func(int) { b.TryTakeInto(make([]int, 2)) },
		Snapshot: b.Snapshot,
		Close:    b.Close,
	}
}

func TestContract(t *testing.T) {
	for mode, opts := range modes {
		t.Run(mode+"/Put", func(t *testing.T) {
			contract.Run(t, func() contract.Gate { return putGate(opts) })
		})
		for name, take := range takesOfTwo {
			t.Run(mode+"/"+name, func(t *testing.T) {
				contract.Run(t, func() contract.Gate { return takeGate(take, opts) })
			})
		}
	}
}

func TestTimeoutsLeaveNothing(t *testing.T) {
	contract.TimeoutsLeaveNothing(t, putGate(modes["FIFO"]), 20_000)
	contract.TimeoutsLeaveNothing(t, takeGate(takesOfTwo["TakeInto"], modes["FIFO"]), 20_000)
}

func TestAllOrNothing(t *testing.T) {
	inBothModes(t, 4, func(t *testing.T, b *buffer) {
		assert.Equal(t, 4, b.Cap())
		require.NoError(t, b.Put(t.Context(), 1, 2, 3))
		assert.False(t, b.TryPut(4, 5))
		dst := make([]int, 4)
		assert.False(t, b.TryTakeInto(dst))
		assert.Equal(t, []int{0, 0, 0, 0}, dst)

		put := startPut(t.Context(), b, 4, 5)
		assert.Equal(t, 3, b.Len(), "a blocked put has put nothing")
		got, err := b.Take(t.Context(), 1)
		require.NoError(t, err)
		assert.Equal(t, []int{1}, got)
		require.NoError(t, put.Err())
		assert.Equal(t, []int{2, 3, 4, 5}, drain(t, b))
	})
}

func TestOversizeRequests(t *testing.T) {
	inBothModes(t, 2, func(t *testing.T, b *buffer) {
		three := make([]int, 3)
		assert.ErrorIs(t, b.Put(t.Context(), three...), pbuffer.ErrTooLarge)
		assert.False(t, b.TryPut(three...))
		require.True(t, b.TryPut(1, 2))
		assert.ErrorIs(t, b.TakeInto(t.Context(), three), pbuffer.ErrTooLarge)
		assert.ErrorIs(t, testkit.ErrorOf(b.Take(t.Context(), math.MaxInt)), pbuffer.ErrTooLarge)
		assert.ErrorIs(t, testkit.ErrorOf(b.TakeAtLeast(t.Context(), three, 3)), pbuffer.ErrTooLarge)
		assert.False(t, b.TryTakeInto(three))
		assert.Equal(t, context.Canceled, b.Put(testkit.Cancelled(), three...))
		assert.Equal(t, []int{1, 2}, drain(t, b))
	})
}

func TestEmptyRequestsReturnAtOnce(t *testing.T) {
	inBothModes(t, 2, func(t *testing.T, b *buffer) {
		require.True(t, b.TryPut(1))
		put, take := startPut(t.Context(), b, 2, 3), startTake(t.Context(), b, make([]int, 2))
		for ctx, want := range map[context.Context]error{t.Context(): nil, testkit.Cancelled(): context.Canceled} {
			assert.Equal(t, want, b.Put(ctx))
			assert.Equal(t, want, b.TakeInto(ctx, nil))
			assert.Equal(t, want, testkit.ErrorOf(b.Take(ctx, 0)))
			assert.Equal(t, want, testkit.ErrorOf(b.TakeAtLeast(ctx, nil, 0)))
			assert.Equal(t, want, testkit.ErrorOf(b.TakeBatch(ctx, nil, time.Hour)))
		}
		assert.True(t, b.TryPut())
		assert.True(t, b.TryTakeInto(nil))
		assert.True(t, put.Blocked() && take.Blocked())
		assert.Equal(t, 1, b.Len())
	})
}

func TestMisusePanicsAndChangesNothing(t *testing.T) {
	inBothModes(t, 2, func(t *testing.T, b *buffer) {
		require.True(t, b.TryPut(7))
		ctx, dst := t.Context(), make([]int, 1)
		const badMin = "pbuffer: TakeAtLeast with min outside 0 to len(dst)"
		assert.PanicsWithValue(t, "pbuffer: capacity is not positive", func() { pbuffer.New[int](0) })
		assert.PanicsWithValue(t, "pbuffer: capacity is not positive", func() { pbuffer.New[int](-1) })
		assert.PanicsWithValue(t, "pbuffer: Take of a negative count", func() { _, _ = b.Take(ctx, -1) })
		assert.PanicsWithValue(t, badMin, func() { _, _ = b.TakeAtLeast(ctx, dst, -1) })
		assert.PanicsWithValue(t, badMin, func() { _, _ = b.TakeAtLeast(ctx, dst, 2) })
		assert.PanicsWithValue(t, "pbuffer: TakeBatch with a negative linger", func() { _, _ = b.TakeBatch(ctx, dst, -1) })
		assert.Equal(t, []int{7}, drain(t, b))
	})
}

func TestCopiesOfAnUnusedBufferAreIndependent(t *testing.T) {
	use := func(t *testing.T, b *buffer) {
		assert.Zero(t, b.Len())
		assert.Zero(t, b.Weight())
		batch := startBatch(t.Context(), b, 2, time.Second)
		require.NoError(t, b.Put(t.Context(), 1))
		batch.expect(t, time.Second, 1)
		require.True(t, b.TryPut(2, 3))
		put := startPut(t.Context(), b, 4)
		assert.True(t, put.Blocked())
		b.Close()
		assert.Equal(t, pbuffer.ErrClosed, put.Err())
	}
	for _, opts := range modes {
		testkit.UseCopies(t, pbuffer.New[int](2, opts...), use)
		testkit.UseCopies(t, pbuffer.NewWeighted(2, byValue(10, 10), opts...), use)
	}
}

func TestCloseLeavesItemsToTake(t *testing.T) {
	inBothModes(t, 8, func(t *testing.T, b *buffer) {
		require.True(t, b.TryPut(1, 2, 3, 4))
		tooMany := startTake(t.Context(), b, make([]int, 5))
		b.Close()
		assert.ErrorIs(t, tooMany.Err(), pbuffer.ErrClosed)
		assert.ErrorIs(t, b.Put(t.Context(), 5), pbuffer.ErrClosed)
		assert.ErrorIs(t, b.Put(t.Context()), pbuffer.ErrClosed)
		assert.False(t, b.TryPut(5))

		got, err := b.Take(t.Context(), 2)
		require.NoError(t, err)
		assert.Equal(t, []int{1, 2}, got)
		got, err = b.Take(t.Context(), 3)
		assert.ErrorIs(t, err, pbuffer.ErrClosed)
		assert.Nil(t, got)
		assert.Equal(t, []int{3, 4}, drain(t, b))
	})
}

func TestCloseGivesAShortRemainderAndThenFails(t *testing.T) {
	for name, take := range map[string]func(*buffer, []int) (int, error){
		"TakeAtLeast": func(b *buffer, dst []int) (int, error) { return b.TakeAtLeast(context.Background(), dst, 3) },
		"TakeBatch":   func(b *buffer, dst []int) (int, error) { return b.TakeBatch(context.Background(), dst, time.Hour) },
	} {
		t.Run(name, func(t *testing.T) {
			inBothModes(t, 4, func(t *testing.T, b *buffer) {
				require.True(t, b.TryPut(1, 2))
				time.AfterFunc(time.Second, b.Close)
				dst, start := make([]int, 4), time.Now()
				n, err := take(b, dst)
				require.NoError(t, err)
				assert.Equal(t, []int{1, 2}, dst[:n])
				n, err = take(b, dst)
				assert.ErrorIs(t, err, pbuffer.ErrClosed)
				assert.Zero(t, n)
				assert.Equal(t, time.Second, time.Since(start))
			})
		})
	}
}

func TestTakeAtLeastTakesWhatFits(t *testing.T) {
	inBothModes(t, 8, func(t *testing.T, b *buffer) {
		take := func(size, least int) []int {
			dst := make([]int, size)
			n, err := b.TakeAtLeast(t.Context(), dst, least)
			require.NoError(t, err)
			return dst[:n]
		}
		assert.Empty(t, take(4, 0))
		require.True(t, b.TryPut(1, 2, 3, 4, 5, 6))
		assert.Equal(t, []int{1, 2, 3}, take(3, 1))
		assert.Equal(t, []int{4}, take(1, 0))
		time.AfterFunc(time.Second, func() { b.TryPut(7, 8) })
		assert.Equal(t, []int{5, 6, 7, 8}, take(100, 3))
	})
}

func TestSmallRequestsOvertakeByDefault(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b := pbuffer.New[int](4)
		large, small := startTake(t.Context(), b, make([]int, 4)), startTake(t.Context(), b, make([]int, 1))
		require.True(t, b.TryPut(1, 2, 3))
		assert.NoError(t, small.Err())
		largePut := startPut(t.Context(), b, 4, 5, 6)
		assert.True(t, b.TryPut(7))
		assert.True(t, large.Blocked() && largePut.Blocked())
	})
}

func TestFIFOLetsNobodyOvertake(t *testing.T) {
	// With one item in a buffer of two, a request for one fits and one for two does not.
	for name, side := range map[string]struct {
		start func(context.Context, *buffer, []int) *testkit.Call
		try   func(*buffer) bool
	}{
		"takers": {startTake, func(b *buffer) bool {
			n, _ := b.TakeAtLeast(context.Background(), make([]int, 1), 0)
			return n > 0 || b.TryTakeInto(make([]int, 1))
		}},
		"putters": {
			func(ctx context.Context, b *buffer, items []int) *testkit.Call { return startPut(ctx, b, items...) },
			func(b *buffer) bool { return b.TryPut(0) },
		},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				b := pbuffer.New[int](2, pbuffer.FIFO())
				require.True(t, b.TryPut(1))
				ctx, cancel := context.WithCancel(t.Context())
				large, small := side.start(ctx, b, make([]int, 2)), side.start(t.Context(), b, make([]int, 1))
				assert.True(t, small.Blocked())
				assert.False(t, side.try(b))
				cancel()
				assert.Equal(t, context.Canceled, large.Err())
				assert.NoError(t, small.Err(), "a cancelled head strands nobody")
			})
		})
	}
}

func TestFIFOSharesOutWhatCloseLeftInOrder(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b := pbuffer.New[int](4, pbuffer.FIFO())
		require.True(t, b.TryPut(1, 2, 3))
		two, one := make([]int, 2), make([]int, 1)
		var calls []*testkit.Call
		for _, dst := range [][]int{make([]int, 4), two, make([]int, 2), one} {
			calls = append(calls, startTake(t.Context(), b, dst))
		}
		b.Close()
		for i, want := range []error{pbuffer.ErrClosed, nil, pbuffer.ErrClosed, nil} {
			assert.Equal(t, want, calls[i].Err())
		}
		assert.Equal(t, []int{1, 2, 3}, append(two, one...))
	})
}

func TestDocumentedCapacityIsEnoughAndIsNeeded(t *testing.T) {
	const put, take = 5, 7
	canBlockEachOther := func(capacity int) bool {
		for buffered := range capacity + 1 {
			b := pbuffer.New[int](capacity)
			require.True(t, b.TryPut(make([]int, buffered)...))
			if !b.TryPut(make([]int, put)...) && !b.TryTakeInto(make([]int, take)) {
				return true
			}
		}
		return false
	}
	assert.False(t, canBlockEachOther(put+take-1))
	assert.True(t, canBlockEachOther(put+take-2))
}

func TestConsumersOfEverySizeAreServed(t *testing.T) {
	inBothModes(t, 256, func(t *testing.T, b *buffer) {
		// All stay in play to the end, so the small ones never leave the field to the large.
		var served [256]int
		var consumers sync.WaitGroup
		for i := range served {
			consumers.Go(func() {
				for dst := make([]int, i%128+1); b.TakeInto(context.Background(), dst) == nil; {
					served[i]++
					time.Sleep(time.Second)
				}
			})
		}
		synctest.Wait()
		for range 1000 {
			require.NoError(t, b.Put(t.Context(), make([]int, 128)...))
			time.Sleep(2 * time.Second)
		}
		b.Close()
		consumers.Wait()
		assert.NotContains(t, served, 0)
	})
}

func TestStressMovesEachBatchOnceAndWhole(t *testing.T) {
	const producers, batches, size = 8, 100, 4
	inBothModes(t, 16, func(t *testing.T, b *buffer) {
		go func() {
			defer b.Close()
			testkit.RunActors(producers, 1, func(a *testkit.Actor) {
				for i := range batches {
					n := (a.ID*batches + i) * size
					assert.NoError(t, a.Persist(func(ctx context.Context) error { return b.Put(ctx, n, n+1, n+2, n+3) }))
					a.Pause()
				}
			})
		}()
		var taken [9][]int
		testkit.RunActors(len(taken), 2, func(a *testkit.Actor) {
			for {
				dst := make([]int, size*(1+a.IntN(3)))
				n := len(dst)
				if err := a.Persist(func(ctx context.Context) (err error) {
					switch a.ID % 3 {
					case 0:
						err = b.TakeInto(ctx, dst)
					case 1:
						n, err = b.TakeAtLeast(ctx, dst, size)
					default:
						n, err = b.TakeBatch(ctx, dst, time.Duration(a.IntN(4)))
					}
					return err
				}); err != nil {
					assert.ErrorIs(t, err, pbuffer.ErrClosed)
					return
				}
				assert.NotZero(t, n)
				taken[a.ID] = append(taken[a.ID], dst[:n]...)
				a.Pause()
			}
		})
		all := slices.Concat(taken[:]...)
		require.Len(t, all, producers*batches*size)
		for batch := range slices.Chunk(all, size) {
			require.Equal(t, []int{batch[0], batch[0] + 1, batch[0] + 2, batch[0] + 3}, batch)
		}
		slices.Sort(all)
		assert.Len(t, slices.Compact(all), len(all))
	})
}

func TestTakenItemsAreLetGo(t *testing.T) {
	b := pbuffer.New[*testkit.Payload](3)
	for range 3 { // The items wrap round the end of the storage.
		payload, reachable := testkit.NewPayload()
		require.True(t, b.TryPut(payload, payload))
		require.True(t, reachable())
		require.NoError(t, testkit.ErrorOf(b.Take(t.Context(), 2)))
		assert.False(t, reachable())
	}
	runtime.KeepAlive(b)
}

func TestBlockedCallsLetTheirItemsGo(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b := pbuffer.New[*testkit.Payload](1)
		payload, reachable := testkit.NewPayload()
		putLater := func(ctx context.Context, p *testkit.Payload) *testkit.Call {
			return testkit.Start(func() error { return b.Put(ctx, p) })
		}
		take := func() error { return testkit.ErrorOf(b.Take(t.Context(), 1)) }
		served := testkit.Start(take)
		require.True(t, b.TryPut(payload))
		require.NoError(t, served.Err())

		require.True(t, b.TryPut(nil))
		ctx, cancel := context.WithCancel(t.Context())
		admitted, cancelled := putLater(t.Context(), payload), putLater(ctx, payload)
		cancel()
		require.Equal(t, context.Canceled, cancelled.Err())
		require.NoError(t, take())
		require.NoError(t, take())
		require.NoError(t, admitted.Err())
		synctest.Wait()
		assert.False(t, reachable())
		runtime.KeepAlive(b)
	})
}

// The count is read before any of them can have locked the buffer again.
func TestOneCallWakesAllThatItSatisfies(t *testing.T) {
	const calls = 100
	put := func(ctx context.Context, b *buffer) error { return b.Put(ctx, 1, 2) }
	for name, c := range map[string]struct {
		buffered int
		block    func(context.Context, *buffer) error
		release  func(*buffer)
		want     error
	}{
		"put":           {0, takesOfTwo["TakeInto"], func(b *buffer) { b.TryPut(make([]int, 2*calls)...) }, nil},
		"put, batches":  {0, takesOfTwo["TakeBatch"], func(b *buffer) { b.TryPut(make([]int, 2*calls)...) }, nil},
		"take":          {2 * calls, put, func(b *buffer) { b.TryTakeInto(make([]int, 2*calls)) }, nil},
		"Close, takers": {0, takesOfTwo["TakeBatch"], (*buffer).Close, pbuffer.ErrClosed},
		"Close, puts":   {2 * calls, put, (*buffer).Close, pbuffer.ErrClosed},
	} {
		t.Run(name, func(t *testing.T) {
			defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
			inBothModes(t, 2*calls, func(t *testing.T, b *buffer) {
				require.True(t, b.TryPut(make([]int, c.buffered)...))
				blocked := make([]*testkit.Call, calls)
				for i := range blocked {
					blocked[i] = testkit.Start(func() error { return c.block(t.Context(), b) })
				}
				c.release(b)
				stats := b.Snapshot().Stats
				assert.EqualValues(t, calls, stats.Wakeups)
				assert.Zero(t, stats.Waiting)
				for _, call := range blocked {
					assert.Equal(t, c.want, call.Err())
				}
			})
		})
	}
}
