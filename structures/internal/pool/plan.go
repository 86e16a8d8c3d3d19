package pool

import "time"

// update ends a change to the state.
func (s *state) update() {
	s.catchUp(0)
	s.plan()
}

// plan starts and cancels the background work that the state calls for, callers first.
// The same stay in the monitor must have called catchUp.
func (s *state) plan() {
	if s.timed || !s.queue.waiting.Empty() && s.config.Background {
		s.planBackground()
	}
}

func (s *state) planBackground() {
	if s.due() != nil {
		return // That waiter leaves before the monitor is unlocked, and plans again.
	}
	first := s.queue.first()
	if s.checked != nil && (first != nil || s.checked.phase == destroying) {
		s.checked.cancel()
	}
	if s.closed {
		return
	}
	if first != nil {
		s.dialForCallers(first)
	}
	if s.timed {
		s.planUpkeep()
	}
}

// dialForCallers gives every waiter a dial of its own for each resource that it wants, as
// far as there is room. Only the first counts on the idle resources too.
//
// A dial's resource goes to the first waiter, whoever that is, and its failure only to its
// owner. Say A's dial hangs, and B is behind A. B's resource goes to A, and B gets another
// dial. Nobody counts on A's, so it holds its slot and no more.
func (s *state) dialForCallers(first *waiter) {
	if first.regrouping && first.undialled-s.count[idle] > s.room() {
		return // The room that comes free is kept for it.
	}
	first.regrouping = false
	for s.mayDial() {
		w := s.nextToDialFor(first)
		switch {
		case w == nil:
			return
		case w.ctx.Err() != nil: // It is about to leave.
			s.queue.setUndialled(w, 0)
		default:
			s.startDial(w)
		}
	}
}

func (s *state) nextToDialFor(first *waiter) *waiter {
	if first.undialled > s.count[idle] {
		return first
	}
	for w := range s.queue.toDial.All() {
		if w != first {
			return w
		}
	}
	return nil
}

func (s *state) mayDial() bool {
	limit := s.config.MaxCreating
	return s.room() > 0 && (limit == 0 || s.creating() < limit)
}

// shortage returns the number of dials that the waiters need and have not got.
func (s *state) shortage() int {
	first := s.queue.first()
	if first == nil {
		return 0
	}
	return s.queue.undialled - min(first.undialled, s.count[idle])
}

// planUpkeep gives spares and checks what the callers have left over.
//
// Upkeep may never come to rest: one check can be due as soon as another ends, and spares
// can expire as fast as they are made. So once a Drain waits for nothing of a caller's, only
// enough spares begin to make up MinIdle once. A check does not begin if the Drain could
// return but for it. To pause checks any longer would leave their resources overdue.
func (s *state) planUpkeep() {
	draining := s.isUnused() && s.count[dialing] == 0 && s.pool.drains.Len() > 0
	if !draining {
		s.spares.sinceDrain = 0
	}
	if s.shelved() < s.config.MinIdle || !s.warming.Empty() {
		s.planSpares(draining)
	}
	_, wakeAt := s.nextToExpire()
	if s.spares.retryAt > s.now {
		wakeAt = min(wakeAt, s.spares.retryAt)
	}
	if !s.toCheck.Empty() {
		wakeAt = min(wakeAt, s.planCheck(draining))
	}
	s.setTimer(wakeAt)
}

func (s *state) planSpares(draining bool) {
	sp, minIdle, shortage := &s.spares, s.config.MinIdle, s.shortage()
	s.giveWay(shortage)
	for shortage == 0 && s.shelved()+s.count[warming] < minIdle && sp.sinceDrain < minIdle && s.mayDial() && !s.sparesPause() {
		s.startDial(nil)
		if draining {
			sp.sinceDrain++
		}
	}
}

// giveWay cancels a spare for each dial that the waiters lack. A spare's dial may stall, so
// a caller does not count on it, but takes its place. The youngest goes, since the others
// are likely to end sooner.
//
// The caller may be gone by the time that the place is free. Say Create takes 200 ms even
// if it is cancelled, and a caller comes every 150 ms and waits for 10. Each spare would be
// cancelled in turn, and the pool would stay empty. So the spare that begins in place of
// the caller's dial stands in for it, and runs to its end as that dial would have.
func (s *state) giveWay(shortage int) {
	sp := &s.spares
	sp.yielding = min(sp.yielding, shortage)
	for node := s.warming.Tail; node != nil && sp.yielding < shortage; {
		sl := node.Owner
		node = node.Prev
		if !sl.standsIn {
			s.cancelDial(sl)
			sp.yielding++
		}
	}
}

// planCheck starts the next check if it may, and returns when to look again.
func (s *state) planCheck(draining bool) (wakeAt time.Duration) {
	next := s.toCheck.Head.Owner
	switch {
	case s.queue.first() != nil:
		_, wakeAt = s.nextOverdue()
		return wakeAt
	case s.checked != nil || draining && s.isDrained():
		return never
	case next.checkAt > s.now:
		return next.checkAt
	}
	s.startCheck(next)
	return never
}
