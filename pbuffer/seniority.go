package pbuffer

import "github.com/autosynch/monitors/internal/container"

// Without FIFO, a TakeBatch that begins to linger counts as newly arrived. It is
// not woken to queue again. Instead the takes that were blocked at that moment
// become seniors, and no lingering call is due while a senior is.
//
// That takes effect from the next put or blocked take on, since a batch that the
// first put fills has not lingered.
type seniority[T any] struct {
	juniors container.List[takeRequest[T]]     // blocked takes that do not linger
	seniors container.AgeHeap[*takeRequest[T]] // the least demand first
	pending bool                               // a linger has begun since the juniors came
}

// The heap orders seniors by what they want.
func (r *takeRequest[T]) OldestArrival() container.Arrival { return container.Arrival(r.least) }
func (r *takeRequest[T]) HeapPosition() *int32             { return &r.seniorAt }

func (y *seniority[T]) settle() {
	if y.pending {
		y.promote()
	}
}

func (y *seniority[T]) promote() {
	y.pending = false
	for r := range y.juniors.All() {
		y.juniors.Remove(&r.inLine)
		y.seniors.Update(r)
	}
}

func (y *seniority[T]) join(r *takeRequest[T]) {
	y.settle()
	y.juniors.PushBack(&r.inLine, r)
}

func (y *seniority[T]) leave(r *takeRequest[T]) {
	if r.seniorAt == 0 {
		y.juniors.Remove(&r.inLine)
	} else {
		y.seniors.Remove(r)
	}
}

// seniorIsDue reports whether lingering calls have to let another go first.
func (s *state[T]) seniorIsDue() bool {
	seniors := s.seniority.seniors
	return len(seniors) > 0 && seniors[0].least <= s.offer(s.items.Len())
}
