package cases

import "testing"

func TestReads(t *testing.T) {
	play(t, func(s script) {
		for _, g := range []gate{newHolder(), newShared()} {
			s.wakes(g.wait, g.open)
		}
		c := newConsumer()
		s.wakes(func() { s.is(c.read(), byte(7)) }, c.write)
		s.wakes(c.awaitStop, c.stop)

		var waiter call
		startAndStop(func(f func()) { waiter = s.blocks(f) })
		s.returned(waiter)
	})
}
