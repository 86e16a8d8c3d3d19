package linearize_test

import (
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/autosynch/monitors/internal/test/linearize"
	"github.com/autosynch/monitors/structures"
)

func TestOrderedModelRejectsOvertaking(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var h linearize.History[op]
		record := func(name string, n int) { h.Record(func() op { return op{Name: name, N: n, Outcome: done} }) }
		record("acquire", 2)
		var earlier sync.WaitGroup
		earlier.Go(func() {
			h.Record(func() op { time.Sleep(2 * time.Second); return op{Name: "acquire", N: 1, Outcome: cancelled} })
		})
		time.Sleep(time.Second)
		record("release", 2)
		record("acquire", 1)
		record("resize", 1)
		earlier.Wait()
		assert.True(t, semaphoreModel(2, true).Explains(&h))
		assert.False(t, semaphoreModel(2, false).Explains(&h))
	})
}

// inOrder adds to a buffer's model that no put or take passes a blocked one of its kind.
func inOrder(model linearize.Model[bufferState, op]) linearize.Model[bufferState, op] {
	model.Follows = func(o, ahead op) bool { return o.Outcome == done && o.Name == ahead.Name }
	return model
}

func TestQueuesServeBlockedCallsInOrder(t *testing.T) {
	check(t, inOrder(bufferModel(1, arrivalOrder, false)),
		func() subject { return queueSubject(structures.NewQueue[byte](1)) },
		done, refused, cancelled, closed)
	check(t, inOrder(bufferModel(1, byPriority, false)),
		func() subject { return queueSubject(structures.NewPriorityQueue(1, byPriority)) },
		done, refused, cancelled, closed)
}
