//go:build !explore

package park

import (
	"runtime"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"go.uber.org/goleak"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// collide has a goroutine lock l during a stay that outlasts its back-off, and returns
// the credit that this leaves.
func collide(l *Lock, credit int32) int32 {
	l.credit.Store(credit)
	l.Lock()
	var wg sync.WaitGroup
	wg.Go(func() {
		l.Lock()
		defer l.Unlock()
	})
	for l.credit.Load() == credit {
		runtime.Gosched()
	}
	l.Unlock()
	wg.Wait()
	return l.credit.Load()
}

func TestLongStaysUseUpTheCredit(t *testing.T) {
	var l Lock
	for before, after := range map[int32]int32{
		maxCredit: maxCredit - missCost, missCost + 1: 1, missCost: -rest, 0: -rest, -rest: 1 - rest, -1: 0,
	} {
		assert.Equal(t, after, collide(&l, before), "from %d", before)
	}
}

func TestCollisionAfterHandOffParksAtOnce(t *testing.T) {
	var l Lock
	l.credit.Store(maxCredit)
	l.HandOff()
	assert.EqualValues(t, 1-rest, collide(&l, l.credit.Load()))
}

func TestBackingOffEarnsCreditOnlyWithOtherProcessors(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	after := func(credit int32) int32 {
		var l Lock // It is free, as if the holder had just left.
		l.credit.Store(credit)
		l.lockSlow()
		defer l.Unlock()
		return l.credit.Load()
	}
	assert.EqualValues(t, -rest, after(0))
	assert.EqualValues(t, 2, after(1))
	assert.EqualValues(t, maxCredit, after(maxCredit))
	if runtime.NumCPU() > 1 {
		runtime.GOMAXPROCS(2)
		assert.EqualValues(t, 1, after(0))
	}
}

func TestFirstPauseFollowsHowBusyTheLockIs(t *testing.T) {
	var l Lock
	l.firstPause.Store(longestPause)
	for range 20 {
		assert.True(t, l.backOff()) // The lock is free, so the first pause suffices.
		l.Unlock()
	}
	assert.LessOrEqual(t, l.firstPause.Load(), int32(shortestPause))

	first := int32(shortestPause)
	for i := range 30 {
		first = nextFirstPause(first, i%2 == 0)
	}
	assert.EqualValues(t, longestPause, first, "held at every other first try")
}
