package container

// MaxSpares bounds each kind of record that a monitor keeps for reuse.
const MaxSpares = 256

// Spares holds unused records. They refer to nothing of the user's.
//
// It is cheaper than a sync.Pool, since its owner's lock protects it already.
// It holds no slice, so that the exported types that contain it stay comparable.
type Spares[T any] struct {
	top  *T
	rest *[]*T
}

// Get returns a spare record, or a new one.
func (s *Spares[T]) Get() *T {
	if t := s.top; t != nil {
		s.top = nil
		return t
	}
	return s.getFromRest()
}

func (s *Spares[T]) getFromRest() *T {
	if s.rest == nil || len(*s.rest) == 0 {
		return new(T)
	}
	rest, last := *s.rest, len(*s.rest)-1
	t := rest[last]
	rest[last], *s.rest = nil, rest[:last]
	return t
}

// Put keeps t, unless there are enough.
func (s *Spares[T]) Put(t *T) {
	if s.top != nil {
		s.putInRest(s.top)
	}
	s.top = t
}

func (s *Spares[T]) putInRest(t *T) {
	if s.rest == nil {
		s.rest = new([]*T)
	}
	if len(*s.rest) < MaxSpares-1 {
		*s.rest = append(*s.rest, t)
	}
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
