package structures

import (
	"math"

	"github.com/autosynch/monitors/internal/ring"
)

// Unbounded is the capacity of a [Queue] or [PriorityQueue] whose puts never wait.
const Unbounded = math.MaxInt

// A Queue is a first-in, first-out queue with a capacity: the classic bounded
// buffer. Unlike a channel, it can be resized or unbounded, and closing it under
// a blocked sender is an error to that sender and not a panic. Its memory
// follows its length, not its capacity. Make one with [NewQueue].
//
// Blocked calls are woken oldest first, but a new call may overtake them.
type Queue[T any] struct{ bounded[T] }

// NewQueue returns an empty queue. capacity must be positive, and may be [Unbounded].
func NewQueue[T any](capacity int) *Queue[T] {
	q := new(Queue[T])
	q.init(capacity, new(ring.Ring[T]))
	return q
}
