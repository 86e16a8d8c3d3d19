package pool

import (
	"context"

	"github.com/autosynch/monitors/internal/errs"
)

// fill makes a resource for each slot of o, on the caller's goroutine, which wants
// that many in all. Unless it succeeds, it gives back every slot and resource, also
// if Create panics.
func (p *Pool[T]) fill(ctx context.Context, o outcome[T], want int) (Batch[T], error) {
	complete := false
	defer func() {
		if !complete {
			p.m.Do(func(s *state[T]) { s.Creating -= o.slots })
			eachDespitePanics(o.batch.popAll(), func(r *resource[T]) { Lease[T]{r, r.returns}.End(true) })
		}
	}()
	for o.slots > 0 {
		outdated, err := p.fillOne(ctx, &o, want)
		if err != nil {
			return Batch[T]{}, err
		}
		if outdated {
			p.startOver(&o)
		}
	}
	complete = true
	return o.batch, nil
}

// fillOne calls Create, unless the pool has been reset or closed since o was granted.
// That is reported as outdated or ErrClosed, in place of any error of Create's.
func (p *Pool[T]) fillOne(ctx context.Context, o *outcome[T], want int) (outdated bool, err error) {
	if err := ctx.Err(); err != nil {
		return false, err
	}
	review := func(s *state[T]) {
		outdated = o.generation != s.generation || s.closed
		if s.closed {
			err = errs.ErrClosed
		} else if outdated {
			err = nil
		}
	}
	var d *dial
	p.m.Do(func(s *state[T]) {
		review(s)
		if !outdated {
			ctx, d = s.beginDial(ctx, nil)
		}
	})
	if outdated {
		return true, err
	}
	defer d.cancel()
	var r *resource[T]
	defer p.m.Do(func(s *state[T]) {
		s.endDial(d, r)
		if r != nil {
			s.Creating--
			s.Lent++
			o.slots--
			o.batch.push(r)
		}
		review(s)
		if !outdated && o.slots == 0 {
			s.Loans += uint64(want)
		}
	})
	r, err = p.create(ctx, d)
	return false, err
}

// startOver destroys the resources of o, and keeps their slots and so its turn.
func (p *Pool[T]) startOver(o *outcome[T]) {
	retired := o.batch.popAll()
	o.slots += len(retired)
	p.m.Do(func(s *state[T]) {
		s.Lent -= len(retired)
		s.Creating += len(retired)
	})
	defer p.m.Do(func(s *state[T]) {
		s.Destroyed += uint64(len(retired))
		o.generation = s.generation
	})
	eachDespitePanics(retired, (*resource[T]).destroy)
}
