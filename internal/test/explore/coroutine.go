package explore

import "iter"

// A coroutine carries one goroutine of a scenario after another.
type coroutine struct {
	task   func()
	resume func() (struct{}, bool)
	stop   func()
	yield  func(struct{}) bool // reports false once stop is called
}

// spares holds the coroutines whose tasks have ended. The runs of an exploration
// share them, because to make one and grow its stack takes longer than most tasks.
type spares struct{ idle []*coroutine }

// take returns a coroutine that begins task when it is resumed, and comes back
// to s when task returns.
func (s *spares) take(task func()) *coroutine {
	if last := len(s.idle) - 1; last >= 0 {
		c := s.idle[last]
		s.idle = s.idle[:last]
		c.task = task
		return c
	}
	c := &coroutine{task: task}
	c.resume, c.stop = iter.Pull(func(yield func(struct{}) bool) {
		c.yield = yield
		for more := true; more; more = yield(struct{}{}) {
			c.task()
			s.idle = append(s.idle, c)
		}
	})
	return c
}

// stop ends the idle coroutines.
func (s *spares) stop() {
	for _, c := range s.idle {
		c.stop()
	}
}
