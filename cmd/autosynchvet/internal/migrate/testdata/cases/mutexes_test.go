package cases

import (
	"sync"
	"testing"
)

type gate interface {
	wait()
	open()
}

func TestMutexes(t *testing.T) {
	play(t, func(s script) {
		for _, g := range []gate{
			newEmbeds(), newOwns(), newCopied(), newTwins(), newReaders(), newNests(),
			newMixed(), newPair(), new(lazy), newAssembled(), newLender(),
		} {
			s.wakes(g.wait, g.open)
		}
		m := newMixed()
		s.wakes(m.count, m.open)
		s.wakes(globals())
		s.wakes(lockedThroughTheCond())

		jobs := make(chan struct{})
		s.wakes(func() { locals(3, func() { <-jobs }) }, func() { close(jobs) })
	})
}

func TestInATestFile(t *testing.T) {
	play(t, func(s script) {
		var mu sync.Mutex
		cond, ready := sync.NewCond(&mu), false
		s.wakes(func() {
			mu.Lock()
			defer mu.Unlock()
			for !ready {
				cond.Wait()
			}
		}, func() {
			mu.Lock()
			defer mu.Unlock()
			ready = true
			cond.Signal()
		})
	})
}
