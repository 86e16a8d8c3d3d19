package turnset_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/autosynch/monitors/internal/container/turnset"
	"github.com/autosynch/monitors/internal/test/testkit"
)

func TestMatchesAMap(t *testing.T) {
	for seed, current := range []uint64{0, 61, 4000, 1<<32 - 5000, 1<<63 - 5000, math.MaxUint64 - 1<<20} {
		rng := rand.New(rand.NewPCG(uint64(seed), 0))
		var s turnset.Set
		model := map[uint64]bool{}
		for range 100 {
			// Runs of up to 16,384 turns fill words at two levels.
			first := current + 1 + rng.Uint64N(1<<rng.IntN(14))
			for i := range rng.Uint64N(1 << rng.IntN(15)) {
				if turn := first + i; !model[turn] {
					s.Add(turn)
					model[turn] = true
				}
			}
			for range 50 {
				turn := current + rng.Uint64N(1<<rng.IntN(16))
				require.Equal(t, model[turn], s.Contains(turn), "turn %d", turn)
			}
			for range rng.IntN(40) {
				got := s.TakeRun(current + 1)
				for current++; model[current]; current++ {
					delete(model, current)
				}
				require.Equal(t, current, got)
				require.False(t, s.Contains(current-1))
			}
		}
	}
}

func TestALongRunIsSmall(t *testing.T) {
	const turns = 600_000 // Enough to fill a word at the third level.
	var s turnset.Set
	before := testkit.LiveHeap()
	for turn := range uint64(turns) {
		s.Add(turn + 1)
	}
	s.Add(math.MaxUint64)
	assert.Less(t, testkit.LiveHeap()-before, int64(32<<10))
	assert.EqualValues(t, 0, s.TakeRun(0))
	assert.EqualValues(t, turns+1, s.TakeRun(1))
	assert.True(t, s.Contains(math.MaxUint64))
}
