package cases

import (
	"context"
	"testing"
	"time"
)

func TestPromptSignals(t *testing.T) {
	play(t, func(s script) {
		p := newPrompt()
		p.begin()
		s.wakes(p.idle, p.end)
		s.wakes(p.take, p.putIfEmpty)
		s.wakes(p.take, p.putIfFirst)
		s.wakes(p.take, p.putIfAwaited)
		s.wakes(p.take, p.putAndChoose)

		ctx, cancel := context.WithCancel(s.Context())
		s.wakes(func() { s.is(p.finished(ctx, time.Second), false) }, func() { time.Sleep(time.Second) })
		s.wakes(func() { s.is(p.finished(ctx, time.Hour), false) }, cancel)
		s.wakes(func() { s.is(p.finished(s.Context(), time.Hour), true) }, p.finish)
	})
}

func TestLateSignals(t *testing.T) {
	for what, set := range map[string]func(*late){
		"unlocked": (*late).setUnlocked, "helped": (*late).setHelped, "waited": (*late).setWaited,
		"hooked": (*late).setHooked, "deferred": (*late).setDeferred,
	} {
		play(t, func(s script) {
			l := newLate()
			waiter := s.blocks(func() { l.wait(what) })
			s.blocks(func() { set(l) })
			s.asleep(waiter)
			close(l.work)
			l.unlockLog()
			s.returned(waiter)
		})
	}
}

func TestWithheldSignals(t *testing.T) {
	play(t, func(s script) {
		l := newLate()
		waiter := s.blocks(func() { l.wait("withheld") })
		l.setWithheld(false)
		s.asleep(waiter)
		l.setWithheld(true)
		s.returned(waiter)

		waiter = s.blocks(func() { l.wait("batch") })
		l.add()
		s.asleep(waiter)
		l.add()
		s.returned(waiter)
	})
}

func TestSignalsByACopy(t *testing.T) {
	play(t, func(s script) {
		v := newValve()
		s.wakes(v.wait, func() { v.setPaused(false); v.leave(1); v.evict(2) })
	})
}

func TestWorkBeforeTheSignal(t *testing.T) {
	play(t, func(s script) {
		g := &group{n: 1}
		waiter := s.blocks(g.wait)
		g.done(func() { s.asleep(waiter) })
		s.returned(waiter)

		seen := publishes(func(f func()) { waiter = s.blocks(f) }, func() int { return 7 })
		s.returned(waiter)
		s.is(*seen, 7)
	})
}

func TestSignalsThatAreLeftOut(t *testing.T) {
	play(t, func(s script) {
		c := newCrew(withLimit(0))
		var waiter call
		c.add(func() { s.asleep(waiter) })
		waiter = s.blocks(c.wait)
		c.work()
		s.returned(waiter)

		c.add(nil)
		s.wakes(c.wait, func() { s.is(c.cancel(), nil) })
	})
}

func TestSignalForAnother(t *testing.T) {
	play(t, func(s script) {
		a, b := newPeer(), newPeer()
		a.other, b.other = b, a
		waiter := s.blocks(a.wait)
		a.add()
		s.asleep(waiter)
		b.add()
		s.returned(waiter)
	})
}

func TestThriftySignals(t *testing.T) {
	play(t, func(s script) {
		c := newThrift()
		waiter := s.blocks(func() { c.wait("a") })
		for _, step := range []func(){
			func() { c.write([]byte{1}) }, func() { c.discard(1) }, func() { c.give(1) },
			func() { c.release("a") }, func() { c.release("a") },
			func() { c.releaseOther("a", "b") }, func() { c.releaseOther("b", "b") },
		} {
			s.asleep(waiter)
			step()
		}
		s.returned(waiter)
	})
}
