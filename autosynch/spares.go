package autosynch

// maxInactive bounds each kind of record that a monitor keeps for reuse.
const maxInactive = 256

// spares holds unused records. They refer to nothing of the user's.
//
// sync.Pool would not do: it cannot be declared for each instantiation of a
// generic type, and the monitor's lock already protects this one for free.
type spares[T any] []*T

func (s *spares[T]) get() *T {
	last := len(*s) - 1
	if last < 0 {
		return new(T)
	}
	t := (*s)[last]
	(*s)[last] = nil
	*s = (*s)[:last]
	return t
}

func (s *spares[T]) put(t *T) {
	if len(*s) < maxInactive {
		*s = append(*s, t)
	}
}
