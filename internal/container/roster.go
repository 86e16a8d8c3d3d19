package container

// A Roster keeps values in a slice, in order of arrival, so that looping over them is as
// fast as it can be. It also removes any of them in amortized O(1) time: removal leaves
// a gap, which reads as the zero V, and Tidy closes the gaps once there are enough.
type Roster[V, T any] struct {
	values []V
	seats  []*Seat[T] // nil at a gap
	start  int        // all before it are gaps
	count  int
}

// spareGaps keeps a roster of one or two values from being compacted at every removal.
const spareGaps = 16

// A Seat is a T's place in at most one Roster.
type Seat[T any] struct {
	owner *T // nil unless it is taken
	at    int
}

// Taken reports whether s is in a roster.
func (s *Seat[T]) Taken() bool { return s.owner != nil }

// Len returns the number of seats that are taken.
func (r *Roster[V, T]) Len() int { return r.count }

// Values returns the values, with gaps. It is valid until Add or Tidy.
func (r *Roster[V, T]) Values() []V { return r.values[r.start:] }

// Owner returns the owner of Values()[i], or nil at a gap.
func (r *Roster[V, T]) Owner(i int) *T {
	if s := r.seats[r.start+i]; s != nil {
		return s.owner
	}
	return nil
}

// Add gives owner the last seat.
func (r *Roster[V, T]) Add(s *Seat[T], owner *T, v V) {
	s.owner, s.at = owner, len(r.values)
	r.values, r.seats = append(r.values, v), append(r.seats, s)
	r.count++
}

// Set changes the value of s.
func (r *Roster[V, T]) Set(s *Seat[T], v V) { r.values[s.at] = v }

// Remove leaves a gap at s.
func (r *Roster[V, T]) Remove(s *Seat[T]) {
	var zero V
	r.values[s.at], r.seats[s.at], s.owner = zero, nil, nil
	r.count--
}

// Tidy closes gaps, if that is worth the work. Call it after removals.
func (r *Roster[V, T]) Tidy() {
	for r.start < len(r.seats) && r.seats[r.start] == nil {
		r.start++
	}
	// Gaps at the start cost only memory. The others slow every loop.
	if inner := len(r.seats) - r.start - r.count; r.start > r.count+spareGaps || 4*inner > r.count {
		r.compact()
	}
}

func (r *Roster[V, T]) compact() {
	n := 0
	for _, s := range r.seats[r.start:] {
		if s != nil {
			r.values[n], r.seats[n], s.at = r.values[s.at], s, n
			n++
		}
	}
	clear(r.values[n:])
	clear(r.seats[n:])
	r.values, r.seats, r.start = r.values[:n], r.seats[:n], 0
	if c := cap(r.seats); c > 4*MaxSpares && n < c/8 {
		r.values, r.seats = append([]V(nil), r.values...), append([]*Seat[T](nil), r.seats...)
	}
}
