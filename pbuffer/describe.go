package pbuffer

import (
	"fmt"
	"time"

	"github.com/autosynch/monitors/internal/clock"
)

// This file has the text that a snapshot shows for each blocked call.

func (r *put[T]) String() string {
	if r.weighing == nil {
		return fmt.Sprintf("put of %d", len(r.items))
	}
	return fmt.Sprintf("put of %d weighing %d", len(r.items), r.weighing.total)
}

func (s *state[T]) describePut(r, ahead *put[T]) string {
	text := fmt.Sprintf("%v; room for %d", r, s.room())
	if s.scale.inUse() && s.scale.limit != noLimit {
		text += fmt.Sprintf(" weighing %d", s.scale.free())
	}
	if s.fifo && ahead != nil {
		text += fmt.Sprintf("; in line behind a %v", s.puts.Front())
	}
	return text
}

func (r *take[T]) String() string {
	switch r.demand.kind {
	case batch:
		return fmt.Sprintf("batch of %d", r.most)
	case atLeast:
		return fmt.Sprintf("take of at least %d", r.demand.least)
	default:
		return fmt.Sprintf("take of %d", r.demand.least)
	}
}

func (s *state[T]) describeTake(r, ahead *take[T]) string {
	text := fmt.Sprintf("%v; has %d", r, s.items.Len())
	if s.scale.inUse() && s.items.Len() > 0 {
		text += fmt.Sprintf(" weighing %d", s.scale.total)
	}
	if deadline := s.lingerEnd(r); !deadline.IsZero() {
		text += fmt.Sprintf("; %v left", max(clock.Until(deadline), 0).Round(time.Microsecond))
	}
	if s.fifo && ahead != nil {
		text += fmt.Sprintf("; in line behind a %v", s.takes.Front())
	}
	return text
}
