package pool

import (
	"context"

	"github.com/autosynch/monitors/internal/primitive"
)

// An owner is what a claim shares with the dials that were started for it.
//
// A dial's resource goes to the first in line, whoever that is, and its failure only
// to its owner. While there is room, every claim has a dial of its own for each
// resource that it wants, except that the first counts on the idle ones too. Nobody
// counts on another's dial, so one that hangs delays one caller at most.
type owner struct {
	ctx     context.Context // nil once the claim has left the line
	dials   int             // under way, and of this generation
	failure *failure        // the claim leaves the line in the stay that sets it
}

func (s *state[T]) updateBackground() {
	if s.closed {
		return
	}
	s.dialForLine()
	if s.pool.timed {
		s.dialSpares()
		s.setTimer()
	}
}

// dialForLine gives the claims in line the dials that they lack, oldest first. That
// takes a pass only if room had run out, and then over those who have a dial.
func (s *state[T]) dialForLine() {
	if s.room() <= 0 {
		s.wasFull = true
		return
	}
	first := s.pool.line.Front()
	if first != nil {
		if s.isDue(first) {
			return // It is about to leave, which calls for another update.
		}
		s.dialFor(first, true)
	}
	if s.wasFull {
		s.dialForAll(first)
	}
	s.wasFull = s.room() <= 0
}

func (s *state[T]) dialForAll(first *claim[T]) {
	for c := range s.pool.line.All() {
		if s.room() <= 0 {
			return
		}
		s.dialFor(c, c == first)
	}
}

// dialFor starts the dials that c lacks, as far as there is room.
func (s *state[T]) dialFor(c *claim[T], first bool) {
	need := c.want
	if first {
		need -= s.available()
	}
	if s.room() <= 0 {
		return
	}
	if c.owner == nil {
		c.owner = &owner{ctx: c.ctx}
	}
	for c.owner.dials < need && s.room() > 0 {
		s.startDial(c.owner)
	}
}

// startDial takes a slot, and makes a resource for o, or a spare if o is nil.
func (s *state[T]) startDial(o *owner) {
	parent := context.Background()
	if o == nil {
		s.spares.dials++
	} else {
		o.dials++
		parent = context.WithoutCancel(o.ctx)
	}
	s.Creating++
	ctx, d := s.beginDial(parent, o)
	p := s.pool
	primitive.Go(func() {
		var r *resource[T]
		runGuarded(func() (err error) {
			r, err = p.create(ctx, d)
			return err
		}, func(f *failure) {
			if f != nil {
				p.dialFailed(d, f)
			} else {
				p.m.Do(func(s *state[T]) { s.receive(d, r) })
			}
		})
	})
}

// endBackgroundDial is endDial that frees the slot. waiting is the owner of d, if
// that still counts on it.
func (s *state[T]) endBackgroundDial(d *dial, r *resource[T]) (wanted bool, waiting *owner) {
	s.Creating--
	wanted = s.endDial(d, r)
	switch {
	case !wanted:
	case d.owner == nil:
		s.spares.dials--
	case d.owner.ctx != nil:
		d.owner.dials--
		waiting = d.owner
	}
	return wanted, waiting
}

// receive takes in r, which d has made.
func (s *state[T]) receive(d *dial, r *resource[T]) {
	now := s.expire()
	wanted, o := s.endBackgroundDial(d, r)
	if wanted {
		s.spares.succeeded()
		s.beginLifetime(r, now)
	}
	kept := s.addIdle(r, now)
	if !kept {
		s.condemn(r)
		r.disposeInBackground()
	}
	if o != nil && !s.isFirst(o) && s.room() > 0 {
		s.startDial(o) // r goes to an earlier claim.
	}
	s.update()
}

func (s *state[T]) isFirst(o *owner) bool { return s.pool.line.Front().owner == o }

// dialFailed passes f to the owner of d, or else records it.
func (p *Pool[T]) dialFailed(d *dial, f *failure) {
	p.m.Do(func(s *state[T]) {
		now := s.expire()
		wanted, o := s.endBackgroundDial(d, nil)
		if wanted && p.config.MinIdle > 0 {
			s.spares.failed(now)
		}
		if o != nil {
			o.failure = f
			if !s.isFirst(o) {
				p.line.MoveToFront((*claim[T]).hasFailed)
			}
		} else if wanted {
			s.lose(f)
		}
		if f.panicked != nil {
			s.logging++
		}
		s.update()
	})
	if f.panicked != nil {
		if !f.delivered {
			f.logPanic("Create")
		}
		p.m.Do(func(s *state[T]) { s.logging-- })
	}
}
