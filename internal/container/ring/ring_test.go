package ring_test

import (
	"math"
	"math/rand/v2"
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/autosynch/monitors/internal/container/ring"
	"github.com/autosynch/monitors/internal/test/testkit"
)

func TestBatchesMatchASlice(t *testing.T) {
	for capacity := range 10 {
		rng := rand.New(rand.NewPCG(uint64(capacity), 0))
		r, model := ring.New[int](capacity), []int{}
		for range 500 {
			items := rng.Perm(rng.IntN(r.Free() + 1))
			r.Write(items)
			model = append(model, items...)
			require.Equal(t, capacity-len(model), r.Free())

			for i, item := range model {
				require.Equal(t, item, r.At(i))
			}

			dst := make([]int, rng.IntN(len(model)+1))
			r.Read(dst)
			require.Equal(t, model[:len(dst)], dst)
			model = model[len(dst):]

			n := rng.IntN(len(model)/2 + 1)
			r.Discard(n)
			model = model[n:]
			require.Equal(t, len(model), r.Len())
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
		assert.LessOrEqual(t, r.Len()+r.Free(), max(1024, 4*target))
	}
}

func TestRemovedItemsAreLetGo(t *testing.T) {
	r := ring.New[*testkit.Payload](4)
	for range 4 { // The items start at each slot in turn.
		payload, reachable := testkit.NewPayload()
		r.Write([]*testkit.Payload{payload, payload, payload})
		r.Read(make([]*testkit.Payload, 2))
		assert.True(t, reachable())
		r.Pop()
		assert.False(t, reachable())
	}
	for range 4 {
		payload, reachable := testkit.NewPayload()
		r.Write([]*testkit.Payload{payload, payload, payload})
		r.Discard(3)
		assert.False(t, reachable())
	}
	runtime.KeepAlive(&r)
}

// Items of no size let a ring be as large for this machine's int as one of
// bytes can be on 32 bits.
func TestPositionsDoNotOverflow(t *testing.T) {
	r := ring.New[struct{}](math.MaxInt)
	most := make([]struct{}, math.MaxInt-1)
	for range 3 {
		r.Write(most)
		r.Push(struct{}{})
		require.Zero(t, r.Free())
		r.At(math.MaxInt - 1)
		r.Read(most)
		r.Write(most[:2])
		r.Discard(3)
		require.Zero(t, r.Len())
	}

	r = ring.New[struct{}](math.MaxInt/2 + 1)
	r.Write(most[:r.Free()])
	r.Push(struct{}{})
	assert.Equal(t, math.MaxInt/2+2, r.Len())
}
