package pool

import (
	"context"

	"github.com/autosynch/monitors/internal/container"
)

// A dial is one call of Create. It has a slot, which counts in Creating.
type dial struct {
	node       container.Node[dial]
	cancel     context.CancelFunc
	generation uint64
	owner      *owner // nil for a spare, and if a caller runs it
}

// beginDial returns a dial, and the context that Reset and Close will cancel.
func (s *state[T]) beginDial(parent context.Context, o *owner) (context.Context, *dial) {
	ctx, cancel := context.WithCancel(parent)
	d := &dial{cancel: cancel, generation: s.generation, owner: o}
	s.dials.PushBack(&d.node, d)
	return ctx, d
}

func (p *Pool[T]) create(ctx context.Context, d *dial) (*resource[T], error) {
	value, err := p.config.Create(ctx)
	if err != nil {
		return nil, err
	}
	return &resource[T]{pool: p, value: value, generation: d.generation}, nil
}

// endDial counts the result of d, which is r or else nil, and reports whether d is
// still wanted. It leaves the slot to the caller.
func (s *state[T]) endDial(d *dial, r *resource[T]) (wanted bool) {
	if r == nil {
		s.Failures++
	} else {
		s.Created++
	}
	wanted = d.generation == s.generation
	if wanted {
		s.dials.Remove(&d.node)
	}
	return wanted
}

// cancelDials disowns the dials under way. Each keeps its slot until Create returns.
func (s *state[T]) cancelDials() {
	for d := range s.dials.All() {
		s.dials.Remove(&d.node)
		if d.owner != nil {
			d.owner.dials = 0
		}
		d.cancel()
	}
	s.spares = spares{}
	s.wasFull = true // Everybody in line needs new ones.
}
