package structures_test

import (
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"

	"github.com/autosynch/monitors/internal/test/testkit"
	"github.com/autosynch/monitors/structures"
)

func TestLatchOpensAtZeroForGood(t *testing.T) {
	for count := range 4 {
		synctest.Test(t, func(t *testing.T) {
			l := structures.NewLatch(count)
			waiter := testkit.Start(func() error { return l.Wait(t.Context()) })
			for range count {
				assert.True(t, waiter.Blocked())
				l.CountDown()
			}
			assert.NoError(t, waiter.Err())
			assert.PanicsWithValue(t, "structures: latch counted down below zero", l.CountDown)
			assert.NoError(t, l.Wait(t.Context()))
		})
	}
}

func TestLatchPublishesWhatCameBefore(t *testing.T) {
	for seed := range uint64(50) {
		synctest.Test(t, func(t *testing.T) {
			var arrived [8]bool
			l := structures.NewLatch(len(arrived))
			testkit.RunActors(len(arrived), seed, func(a *testkit.Actor) {
				a.Pause()
				arrived[a.ID] = true
				l.CountDown()
				assert.NoError(t, a.Persist(l.Wait))
				assert.NotContains(t, arrived, false)
			})
		})
	}
}

func TestTheFirstWaitRacesWithTheLastCountDown(t *testing.T) {
	for i := range 500 {
		synctest.Test(t, func(t *testing.T) {
			l := structures.NewLatch(1)
			go l.CountDown()
			if i%2 == 0 {
				synctest.Wait()
			}
			assert.NoError(t, l.Wait(t.Context()))
		})
	}
}
