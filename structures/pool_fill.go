package structures

import (
	"context"
	"slices"

	"github.com/autosynch/monitors/internal/container/line"
)

// A filling is a call that makes its own resources, as in a pool from NewPool. It
// has a slot for each lease: those before have are lent, and the rest Creating.
type filling[T any] struct {
	pool       *Pool[T]
	leases     []Lease[T]
	have       int
	generation uint64
}

// fill makes the resources that g lacks. Unless it succeeds, it gives back every
// slot and resource, also if create panics.
func (p *Pool[T]) fill(ctx context.Context, leases []Lease[T], g allotment) error {
	// The copy lets the caller's slice stay on its stack.
	f := filling[T]{p, slices.Clone(leases), g.reused, g.generation}
	complete := false
	defer func() {
		if !complete {
			p.m.Do(func(s *stock[T]) { s.Creating -= len(f.leases) - f.have })
			eachDespitePanics(f.leases[:f.have], Lease[T].Release)
		}
	}()
	for f.have < len(leases) {
		outdated, err := f.makeOne(ctx)
		if err != nil {
			return err
		}
		if outdated {
			f.startOver()
		}
	}
	copy(leases, f.leases)
	complete = true
	return nil
}

// makeOne calls create, and reports whether the pool has been reset. If it has been
// closed, the error is ErrClosed. Either way f has any resource that was made.
func (f *filling[T]) makeOne(ctx context.Context) (outdated bool, err error) {
	p := f.pool
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	if err := ctx.Err(); err != nil {
		return false, err
	}
	var place *line.Place[context.CancelFunc]
	p.m.Do(func(s *stock[T]) {
		if !s.closed {
			place = s.interrupts.Join(cancel)
		}
	})
	if place == nil {
		return false, ErrClosed
	}
	var r *resource[T]
	defer p.m.Do(func(s *stock[T]) {
		s.interrupts.Leave(place)
		if r == nil {
			s.Failures++
		} else {
			s.adopt(r, f.generation, 0)
			f.leases[f.have] = s.lend(r)
			f.have++
		}
		if outdated = f.generation != s.generation; s.closed {
			err = ErrClosed
		} else if !outdated && f.have == len(f.leases) {
			s.Loans += uint64(f.have)
		}
	})
	r, err = p.newResource(ctx)
	return false, err
}

// startOver destroys the resources of f, and keeps their slots and so its turn.
func (f *filling[T]) startOver() {
	retired := f.leases[:f.have]
	f.have = 0
	f.pool.m.Do(func(s *stock[T]) {
		s.Lent -= len(retired)
		s.Creating += len(retired)
	})
	defer f.pool.m.Do(func(s *stock[T]) {
		s.Destroyed += uint64(len(retired))
		f.generation = s.generation
	})
	eachDespitePanics(retired, func(l Lease[T]) { l.resource.destroy() })
}

func (p *Pool[T]) newResource(ctx context.Context) (*resource[T], error) {
	value, err := p.create(ctx)
	if err != nil {
		return nil, err
	}
	return &resource[T]{pool: p, value: value}, nil
}
