package pool

import (
	"context"
	"errors"

	"github.com/autosynch/monitors/internal/errs"
)

var errReset = errors.New("the pool was reset") // never reaches a caller

// fill makes a resource for each empty slot of g, on the caller's goroutine, which wants
// that many in all. Unless it succeeds, it gives back every slot and resource, also
// if Create panics.
func (p *Pool) fill(ctx context.Context, g grant, want int) (Batch, error) {
	complete := false
	defer func() {
		if !complete {
			p.m.Do(func(s *state) { s.count[dialing] -= g.empty })
			eachDespitePanics(g.batch.popAll(), func(sl *slot) { Lease{sl, sl.returns}.Release() })
		}
	}()
	for g.empty > 0 {
		err := p.fillOne(ctx, &g, want)
		if errors.Is(err, errReset) {
			p.emptyAll(&g)
		} else if err != nil {
			return Batch{}, err
		}
	}
	complete = true
	return g.batch, nil
}

// outdated returns ErrClosed or errReset if the pool is closed or has been reset since sl,
// which may be nil, was taken.
func (s *state) outdated(sl *slot) error {
	switch {
	case s.closed:
		return errs.ErrClosed
	case sl != nil && sl.generation != s.generation:
		return errReset
	}
	return nil
}

// fillOne calls Create for one empty slot. If g is outdated, before or after, it reports
// that in place of any error of Create's.
func (p *Pool) fillOne(ctx context.Context, g *grant, want int) (err error) {
	if err := ctx.Err(); err != nil {
		return err
	}
	var sl *slot
	p.m.Do(func(s *state) {
		if err = s.outdated(g.batch.top); err == nil {
			s.count[dialing]-- // The slot is now counted by its record.
			ctx, sl = s.beginDial(ctx, dialing)
		}
	})
	if err != nil {
		return err
	}
	defer sl.cancel()
	var r Resource
	defer p.m.Do(func(s *state) {
		s.endDial(sl, r)
		if r == nil {
			s.makeEmpty(sl)
		} else {
			s.move(sl, lent)
			g.batch.push(sl)
			g.empty--
		}
		if outdated := s.outdated(sl); outdated != nil {
			err = outdated
		} else if g.empty == 0 {
			s.totals.Loans += uint64(want)
		}
	})
	r, err = p.create(ctx)
	return err
}

// makeEmpty drops the record of a slot, which its caller keeps to fill again.
func (s *state) makeEmpty(sl *slot) {
	s.move(sl, free)
	s.count[dialing]++
}

// emptyAll destroys the resources of g after a Reset. The caller keeps their slots, and
// so its turn.
func (p *Pool) emptyAll(g *grant) {
	retired := g.batch.popAll()
	g.empty += len(retired)
	p.m.Do(func(s *state) {
		for _, sl := range retired {
			s.makeEmpty(sl)
		}
	})
	defer p.m.Do(func(s *state) { s.totals.Destroyed += uint64(len(retired)) })
	eachDespitePanics(retired, func(sl *slot) { sl.takeResource().Destroy() })
}
