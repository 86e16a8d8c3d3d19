package pool

import (
	"context"
	"time"
)

// scheduleCheck sets the time of the next Check of sl, which is idle.
func (s *state) scheduleCheck(sl *slot) {
	if every := s.config.CheckEvery; every > 0 {
		sl.checkAt = later(s.now, every)
		s.toCheck.PushBack(&sl.inToCheck, sl)
	}
}

func (s *state) unscheduleCheck(sl *slot) {
	if s.config.CheckEvery > 0 && sl.phase == idle {
		s.toCheck.Remove(&sl.inToCheck)
	}
}

// startCheck runs Check on sl. The slot keeps its place in s.idle, and so its idle time.
func (s *state) startCheck(sl *slot) {
	ctx, cancel := context.WithCancel(context.Background())
	s.unscheduleCheck(sl)
	s.move(sl, checking)
	sl.cancel = cancel
	s.checked = sl
	inBackground("Check", func() error {
		defer cancel()
		return sl.resource.Check(ctx)
	}, func(f *failure) {
		sl.pool.m.Do(func(s *state) { s.endCheck(sl, f == nil) })
	})
}

func (s *state) endCheck(sl *slot, passed bool) {
	s.catchUp(0)
	s.checked = nil
	if passed && sl.phase == checking {
		s.move(sl, idle)
		s.scheduleCheck(sl)
	} else {
		s.retireInBackground(sl)
	}
	s.plan()
}

// overdueAt returns when sl, which is idle, has waited a further CheckEvery for its check.
// From then on it must not be lent.
func (s *state) overdueAt(sl *slot) time.Duration { return later(sl.checkAt, s.config.CheckEvery) }

func (s *state) isOverdue(sl *slot) bool { return s.config.CheckEvery > 0 && s.overdueAt(sl) <= s.now }

// hasFresh reports whether n of the resources in s.toCheck are not overdue.
func (s *state) hasFresh(n int) bool {
	for node := s.toCheck.Tail; n > 0 && node != nil && !s.isOverdue(node.Owner); node = node.Prev {
		n--
	}
	return n == 0
}

// nextOverdue returns the idle resource that is first to be overdue, and when, or never.
//
// No check begins while a caller waits. So if the dials of one AcquireN end more than twice
// CheckEvery apart, its first resource is overdue before the last is made, on every try.
// After two such tries, the caller gets them as they are.
func (s *state) nextOverdue() (sl *slot, at time.Duration) {
	first := s.queue.first()
	if s.toCheck.Empty() || first != nil && first.try >= 2 && !first.regrouping {
		return nil, never
	}
	sl = s.toCheck.Head.Owner
	return sl, s.overdueAt(sl)
}
