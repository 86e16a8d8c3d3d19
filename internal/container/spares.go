package container

import "sync"

// MaxSpares bounds each kind of record that a monitor keeps for good.
const MaxSpares = 256

// Spares holds unused records, which must refer to nothing of the user's. It relies on
// its owner's lock, and so is cheaper than a sync.Pool. It keeps MaxSpares records for
// good. Any more go to a sync.Pool, from which the collector may take them.
type Spares[T any] struct {
	top  *T
	rest *moreSpares[T]
}

type moreSpares[T any] struct {
	kept     []*T
	overflow *sync.Pool
}

// Get returns a spare record, or a new one.
func (s *Spares[T]) Get() *T { return s.topOr((*Spares[T]).getMore) }

// topOr lets Get be inlined: the compiler charges less for calling a parameter.
func (s *Spares[T]) topOr(more func(*Spares[T]) *T) *T {
	t := s.top
	if t == nil {
		return more(s)
	}
	s.top = nil
	return t
}

func (s *Spares[T]) getMore() *T {
	m := s.rest
	if m == nil {
		return new(T)
	}
	if last := len(m.kept) - 1; last >= 0 {
		t := m.kept[last]
		m.kept[last], m.kept = nil, m.kept[:last]
		return t
	}
	if m.overflow != nil {
		if t, ok := m.overflow.Get().(*T); ok {
			return t
		}
	}
	return new(T)
}

// Put keeps t.
func (s *Spares[T]) Put(t *T) {
	if s.top != nil {
		s.spill()
	}
	s.top = t
}

func (s *Spares[T]) spill() {
	if s.rest == nil {
		s.rest = new(moreSpares[T])
	}
	m := s.rest
	if len(m.kept) < MaxSpares-1 {
		m.kept = append(m.kept, s.top)
		return
	}
	if m.overflow == nil {
		m.overflow = new(sync.Pool)
	}
	m.overflow.Put(s.top)
}

// Emptied returns s with no elements, for use again, or nil if it is too long
// to be worth keeping in a spare record.
func Emptied[T any](s []T) []T {
	if cap(s) > 16 {
		return nil
	}
	clear(s)
	return s[:0]
}
