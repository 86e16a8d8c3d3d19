package cases

import (
	"sync/atomic"
	"testing"
)

func TestAtomicsApartFromTheLock(t *testing.T) {
	play(t, func(s script) {
		var given atomic.Bool
		root, child := newNode(&given), newNode(&given)
		root.child, child.root = child, root
		waiter := s.blocks(child.wait)
		for _, step := range []func(){root.stop, child.setBound, func() { given.Store(true); child.wake() }, child.setPeeked} {
			s.asleep(waiter)
			step()
		}
		s.returned(waiter)
	})
}

func TestCopiedMutexes(t *testing.T) {
	play(t, func(s script) {
		first, second := newTwin(), newHandle()
		s.wakes(first.wait, first.open)
		s.wakes(second.wait, second.add)
	})
}

func TestReadBeforeTheSignal(t *testing.T) {
	play(t, func(s script) {
		l := &loan{data: []byte{7}}
		s.wakes(l.reuse, func() { s.is(l.giveBack(), byte(7)); l.poll() })
	})
}
