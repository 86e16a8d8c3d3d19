package ring_test

import (
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"runtime/debug"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/autosynch/monitors/internal/container/ring"
	"github.com/autosynch/monitors/internal/test/testkit"
)

// The limits lie on both sides of the size below which a ring does not shrink.
func TestBatchesMatchASlice(t *testing.T) {
	for _, limit := range []int{1, 2, 3, 4, 5, 9, 1023, 1024, 1025, 1500, 5000} {
		rng := rand.New(rand.NewPCG(uint64(limit), 0))
		r, model := ring.Ring[int]{Limit: limit}, []int{}
		for range 200 {
			items := rng.Perm(rng.IntN(limit-len(model)+1) >> rng.IntN(4))
			r.Write(items)
			model = append(model, items...)
			require.LessOrEqual(t, r.Slots(), limit)
			if len(model) > 0 {
				i := rng.IntN(len(model))
				require.Equal(t, model[i], r.At(i))
			}

			dst := make([]int, rng.IntN(len(model)+1))
			r.Read(dst)
			require.True(t, slices.Equal(model[:len(dst)], dst))
			model = model[len(dst):]
			require.Equal(t, len(model), r.Len())
			require.LessOrEqual(t, r.Slots(), max(1024, 4*len(model)+3))
		}
	}
}

func TestGrowingAndShrinkingKeepOrder(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 0))
	var r ring.Ring[int]
	pushed, popped := 0, 0
	for _, target := range []int{10, 0, 5000, 100, 3000, 0} {
		for r.Len() != target {
			// Three steps in four go towards the target, so the items wrap round.
			if (r.Len() < target) == (rng.IntN(4) > 0) {
				r.Push(pushed)
				pushed++
			} else if r.Len() > 0 {
				require.Equal(t, popped, r.At(0))
				require.Equal(t, popped, r.Pop())
				popped++
			}
		}
		assert.Equal(t, pushed-popped, r.Len())
		assert.LessOrEqual(t, r.Slots(), max(1024, 4*target))
	}
}

func TestASwingingLengthAllocatesNothing(t *testing.T) {
	for _, most := range []int{100, 1024, 1025, 5000} {
		var r ring.Ring[int]
		items := make([]int, most)
		assert.Zero(t, testing.AllocsPerRun(100, func() {
			r.Write(items)
			for r.Len() > 0 {
				r.Pop()
			}
			for range most {
				r.Push(0)
			}
			r.Read(items)
		}), "up to %d items", most)
	}
}

func TestStorageThatWasLeftIsCollected(t *testing.T) {
	var r ring.Ring[int]
	items := make([]int, 1<<18)
	before := testkit.LiveHeap()
	for range 2 { // The second time, the weak pointer is dead.
		r.Write(items)
		r.Read(items)
		assert.Less(t, testkit.LiveHeap()-before, int64(64<<10))
	}
	runtime.KeepAlive(&r)
	runtime.KeepAlive(items)
}

func TestRemovedItemsAreLetGo(t *testing.T) {
	r := ring.Ring[*testkit.Payload]{Limit: 4}
	for range 4 { // The items start at each slot in turn.
		payload, reachable := testkit.NewPayload()
		r.Write([]*testkit.Payload{payload, payload, payload})
		r.Read(make([]*testkit.Payload, 2))
		assert.True(t, reachable())
		r.Pop()
		assert.False(t, reachable())
	}
	runtime.KeepAlive(&r)
}

func readClears[T any](item T) bool {
	var r ring.Ring[T]
	r.Push(item)
	r.Read(make([]T, 1))
	return reflect.ValueOf(r.Slot(0)).Elem().IsZero()
}

func TestReadClearsEveryKindThatHasPointers(t *testing.T) {
	type plain struct {
		a [2]float64
		b uintptr
	}
	type nested struct {
		plain plain
		names [1]struct{ name string }
	}
	assert.True(t, readClears("a"))
	assert.True(t, readClears([]int{1}))
	assert.True(t, readClears(map[int]int{}))
	assert.True(t, readClears(make(chan int)))
	assert.True(t, readClears(func() {}))
	assert.True(t, readClears[any](1))
	assert.True(t, readClears(nested{plain: plain{b: 1}, names: [1]struct{ name string }{{"a"}}}))
	assert.False(t, readClears(byte(1)))
	assert.False(t, readClears(plain{a: [2]float64{1}}))
}

func TestStorageThatIsUsedAgainHasNoOldItems(t *testing.T) {
	defer debug.SetGCPercent(debug.SetGCPercent(-1)) // The storage must last until then.
	var r ring.Ring[*testkit.Payload]
	r.Write(make([]*testkit.Payload, 1000))
	r.Read(make([]*testkit.Payload, 1000))
	payload, reachable := testkit.NewPayload()
	r.Write(slices.Repeat([]*testkit.Payload{payload}, 100)) // They wrap round.
	r.Write(make([]*testkit.Payload, 5000))
	r.Read(make([]*testkit.Payload, 5100))
	require.Equal(t, 1024, r.Slots())
	assert.False(t, reachable())
	runtime.KeepAlive(&r)
}

// Items of no size let a ring be as large for this machine's int as one of
// bytes can be on 32 bits.
func TestPositionsDoNotOverflow(t *testing.T) {
	var r ring.Ring[struct{}]
	most := make([]struct{}, math.MaxInt-1)
	r.Push(struct{}{})
	for range 3 {
		r.Write(most[:math.MaxInt-1-r.Len()])
		r.Push(struct{}{})
		require.Equal(t, math.MaxInt, r.Len())
		r.At(math.MaxInt - 1)
		r.Read(most[:math.MaxInt/2]) // Too many are left for the ring to shrink.
		require.Equal(t, math.MaxInt, r.Slots())
	}
}
