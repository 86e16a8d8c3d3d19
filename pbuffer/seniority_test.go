package pbuffer_test

import (
	"context"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/autosynch/monitors/internal/test/testkit"
	"github.com/autosynch/monitors/pbuffer"
)

func TestLingeringCountsAsNewlyArrived(t *testing.T) {
	for name, c := range map[string]struct {
		before, after []int // the puts before and after the take arrives
		batchWins     bool
	}{
		"the take was there when the linger began": {after: []int{1, 3}},
		"the take came after the linger began":     {before: []int{1}, after: []int{3}, batchWins: true},
		"the batch never lingered":                 {after: []int{4}, batchWins: true},
	} {
		for _, bystanders := range []int{0, 8} {
			synctest.Test(t, func(t *testing.T) {
				b := pbuffer.New[int](10)
				put := func(sizes []int) {
					for _, n := range sizes {
						require.NoError(t, b.Put(context.Background(), make([]int, n)...))
						synctest.Wait()
					}
				}
				for range bystanders {
					startTake(t.Context(), b, make([]int, 10))
				}
				batch := startBatch(t.Context(), b, 4, time.Hour)
				put(c.before)
				take := startTake(t.Context(), b, make([]int, 4))
				put(c.after)
				assert.Equal(t, c.batchWins, take.Blocked(), name)
				assert.Equal(t, !c.batchWins, batch.Blocked(), name)
			})
		}
	}
}

// The batch is the oldest call, so it would get the items if the senior that can be met
// were overlooked among those that cannot.
func TestAnySeniorThatIsDueGoesBeforeTheBatch(t *testing.T) {
	for _, bystanders := range []int{1, 40} { // Both sides of the scan limit.
		for _, givesUp := range []bool{false, true} {
			synctest.Test(t, func(t *testing.T) {
				b := pbuffer.New[int](100)
				batch := startBatch(t.Context(), b, 4, time.Hour)
				ctx, cancel := context.WithCancel(t.Context())
				defer cancel()
				var smallest *testkit.Call
				for i := range bystanders {
					startTake(t.Context(), b, make([]int, 5+i*7%40))
					if i == bystanders/2 {
						smallest = startTake(ctx, b, make([]int, 4))
					}
				}
				require.True(t, b.TryPut(1) && b.TryPut(2))
				if givesUp {
					cancel()
					require.Equal(t, context.Canceled, smallest.Err())
				}
				require.True(t, b.TryPut(3, 4))
				assert.False(t, smallest.Blocked())
				assert.Equal(t, !givesUp, batch.Blocked())
			})
		}
	}
}

// Each round begins a linger and promotes the takes. Its work must be for the one take
// that has come back since the last round, and not for all that wait.
func TestALingerCostsTheSameHoweverManyTakesWait(t *testing.T) {
	testkit.SkipIfChecking(t)
	const rounds = 20
	evaluations := func(takers int) (count uint64) {
		synctest.Test(t, func(t *testing.T) {
			b := pbuffer.New[int](64)
			batch := startBatch(t.Context(), b, 64, time.Hour)
			for range takers {
				startTake(t.Context(), b, make([]int, 2))
			}
			before := b.Snapshot().Stats
			for range rounds {
				require.True(t, b.TryPut(1) && b.TryPut(2))
				require.Zero(t, pbuffer.Juniors(b))
				startTake(t.Context(), b, make([]int, 2))
				require.Equal(t, 1, pbuffer.Juniors(b))
			}
			after := b.Snapshot().Stats
			assert.True(t, batch.Blocked())
			assert.EqualValues(t, rounds, after.Wakeups-before.Wakeups)
			count = after.Evaluations - before.Evaluations
		})
		return count
	}
	for _, takers := range []int{1, 2, 16} { // Both sides of the scan limit.
		assert.LessOrEqual(t, evaluations(takers), uint64(rounds*30), "%d takers", takers)
	}
	assert.LessOrEqual(t, evaluations(1024), evaluations(16))
}
