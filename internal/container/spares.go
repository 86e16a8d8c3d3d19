package container

// MaxSpares bounds each kind of record that a monitor keeps for reuse.
const MaxSpares = 256

// Spares holds unused records. They refer to nothing of the user's.
//
// It is cheaper than a sync.Pool, since its owner's lock protects it already.
type Spares[T any] []*T

// Get returns a spare record, or a new one.
func (s *Spares[T]) Get() *T {
	last := len(*s) - 1
	if last < 0 {
		return new(T)
	}
	t := (*s)[last]
	(*s)[last] = nil
	*s = (*s)[:last]
	return t
}

// Put keeps t, unless there are enough.
func (s *Spares[T]) Put(t *T) {
	if len(*s) < MaxSpares {
		*s = append(*s, t)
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
