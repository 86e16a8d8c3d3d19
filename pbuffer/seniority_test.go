package pbuffer_test

import (
	"context"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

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
