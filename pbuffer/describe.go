package pbuffer

import (
	"fmt"
	"time"

	"github.com/autosynch/monitors/internal/clock"
)

// This file words the blocked calls of a snapshot.

func (r *putRequest[T]) String() string {
	if r.weighing == nil {
		return fmt.Sprintf("put of %d", len(r.items))
	}
	return fmt.Sprintf("put of %d weighing %d", len(r.items), r.weighing.total)
}

func (r *putRequest[T]) Describe(s *state[T]) string {
	text := fmt.Sprintf("%v; room for %d", r, s.items.Free())
	if s.scale != nil && s.scale.limit != noLimit {
		text += fmt.Sprintf(" weighing %d", s.scale.free())
	}
	if r.inLine.Prev != nil {
		text += fmt.Sprintf("; in line behind a %v", s.putLine.Head.Owner)
	}
	return text
}

func (r *takeRequest[T]) String() string {
	switch r.kind {
	case batch:
		return fmt.Sprintf("batch of %d", r.most)
	case atLeast:
		return fmt.Sprintf("take of at least %d", r.least)
	default:
		return fmt.Sprintf("take of %d", r.least)
	}
}

func (r *takeRequest[T]) Describe(s *state[T]) string {
	text := fmt.Sprintf("%v; has %d", r, s.items.Len())
	if s.scale != nil && s.items.Len() > 0 {
		text += fmt.Sprintf(" weighing %d", s.scale.total)
	}
	if deadline := r.deadline(s); !deadline.IsZero() {
		text += fmt.Sprintf("; %v left", max(clock.Until(deadline), 0).Round(time.Microsecond))
	}
	if r.inLine.Prev != nil {
		text += fmt.Sprintf("; in line behind a %v", s.takeLine.Head.Owner)
	}
	return text
}
