package pool

import (
	"context"

	"github.com/autosynch/monitors/internal/container"
)

// beginDial takes a slot for a call of Create, and returns the context for that.
// kind is dialing or warming.
func (s *state) beginDial(parent context.Context, kind phase) (context.Context, *slot) {
	ctx, cancel := context.WithCancel(parent)
	sl := &slot{pool: s.pool, generation: s.generation, cancel: cancel}
	s.move(sl, kind)
	s.dialsOf(kind).PushBack(&sl.node, sl)
	return ctx, sl
}

func (s *state) dialsOf(kind phase) *container.List[slot] {
	if kind == warming {
		return &s.warming
	}
	return &s.dialing
}

// unlistDial takes sl, which is dialing or warming, out of its list. Its owner
// needs another dial, unless it is served first.
func (s *state) unlistDial(sl *slot) {
	s.dialsOf(sl.phase).Remove(&sl.node)
	if w := sl.owner; w != nil && w.isWaiting() && w.try == sl.try {
		s.queue.setUndialled(w, w.undialled+1)
	}
	sl.owner = nil
}

// cancelDial ends the context of a dial, which keeps its slot until Create returns.
func (s *state) cancelDial(sl *slot) {
	s.unlistDial(sl)
	s.move(sl, cancelled)
	sl.cancelledAt = s.now
	sl.cancel()
}

func (s *state) cancelDials() {
	for _, dials := range []*container.List[slot]{&s.dialing, &s.warming} {
		for !dials.Empty() {
			s.cancelDial(dials.Tail.Owner) // Youngest first, so that the oldest owner ends up in front.
		}
	}
}

// endDial counts the result of a dial, which is r or else nil. The caller must move sl.
func (s *state) endDial(sl *slot, r Resource) {
	if sl.phase != cancelled {
		s.unlistDial(sl)
	}
	sl.resource, sl.cancel = r, nil
	if r == nil {
		s.totals.Failures++
	} else {
		s.totals.Created++
	}
}

// startDial makes a resource in the background for w, or a spare if w is nil.
func (s *state) startDial(w *waiter) {
	parent, kind := context.Background(), warming
	if w != nil {
		parent, kind = context.WithoutCancel(w.ctx), dialing
	}
	inner, sl := s.beginDial(parent, kind)
	sl.standsIn = s.spares.dialOwed
	s.spares.dialOwed = false
	if w != nil {
		sl.owner, sl.try = w, w.try
		w.hasDialled = true
		s.queue.setUndialled(w, w.undialled-1)
	}
	p, ctx := s.pool, &dialContext{Context: inner}
	var r Resource
	inBackground("Create", func() (err error) {
		r, err = p.create(ctx)
		return err
	}, func(f *failure) {
		p.m.Do(func(s *state) { s.finishDial(ctx, sl, r, f) })
	})
}

// finishDial takes in the result of a dial in the background, which is either r or f.
func (s *state) finishDial(ctx *dialContext, sl *slot, r Resource, f *failure) {
	s.catchUp(0)
	owner, wasCancelled, current := sl.owner, sl.phase == cancelled, sl.generation == s.generation
	s.endDial(sl, r)
	if wasCancelled && current { // a spare that gave way to a caller
		s.spares.gaveWay(s.now-sl.cancelledAt, f == nil)
		ctx.takeBack()
	}
	if f == nil {
		s.receive(sl, wasCancelled && ctx.Err() != nil)
		s.plan()
		return
	}
	s.move(sl, free)
	if current && s.config.MinIdle > 0 {
		s.spares.failed(s.now)
	}
	if owner != nil && owner.isWaiting() {
		s.queue.refuse(owner, f)
	} else if !wasCancelled {
		s.lose(f)
	}
	s.update()
}

// receive makes a new resource idle, unless it is not wanted. It is spoilt if its context
// has ended, as after a Reset.
func (s *state) receive(sl *slot, spoilt bool) {
	if !spoilt {
		s.spares.succeeded()
	}
	first := s.queue.first()
	outOfStep := first != nil && first.regrouping && s.count[idle]+1 < first.want // See startOver.
	if spoilt || s.staying() >= s.config.Size || outOfStep {
		s.retireInBackground(sl)
		return
	}
	s.shelve(sl)
	s.beginLifetime(sl)
}
