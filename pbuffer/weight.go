package pbuffer

import (
	"cmp"
	"math"

	"github.com/autosynch/monitors/internal/container"
	"github.com/autosynch/monitors/internal/container/ring"
)

// Weights limits a buffer and its batches by a measure other than the number of
// items, such as their size in bytes.
type Weights[T any] struct {
	// Of returns the weight of an item. A put calls it once for each, on the
	// caller's goroutine and with no lock held, and panics if it is negative.
	Of func(T) int64

	// Buffer is the most that the buffered items may weigh together. Zero means
	// math.MaxInt64, the most that [Buffer.Weight] can report. A put that is heavier
	// fails with [ErrTooLarge]. To let an item of any size through, have Of return no
	// more than Buffer.
	Buffer int64

	// Batch is the most that a batch of [Buffer.TakeBatch] may weigh, except that
	// a heavier item goes out alone. Zero means no limit but Buffer. The other ways
	// to take go by number only.
	Batch int64
}

// NewWeighted is [New] for a buffer that is limited by weight as well as by
// capacity. It panics if w.Of is nil or a limit is negative.
func NewWeighted[T any](capacity int, w Weights[T], opts ...Option) *Buffer[T] {
	if w.Of == nil {
		panic("pbuffer: NewWeighted with a nil Weights.Of")
	}
	if w.Buffer < 0 || w.Batch < 0 {
		panic("pbuffer: NewWeighted with a negative limit")
	}
	limit := cmp.Or(w.Buffer, noLimit)
	return newBuffer(capacity, w.Of, scale{
		each:       ring.Ring[uint64]{Limit: capacity},
		limit:      uint64(limit),
		batchLimit: uint64(min(cmp.Or(w.Batch, limit), limit)),
	}, opts)
}

// Weight returns what the items in the buffer weigh together. It is zero unless
// the buffer is from [NewWeighted].
func (b *Buffer[T]) Weight() int64 {
	s := b.m.Enter()
	defer b.m.Exit()
	return int64(s.scale.total)
}

// A weighing is the weights of the items of one put. A weight is at most MaxInt64 and
// the total stops at tooHeavy, so as unsigned numbers their sum cannot overflow.
type weighing struct {
	each  []uint64
	total uint64 // at most tooHeavy
}

const (
	noLimit  = math.MaxInt64
	tooHeavy = noLimit + 1 // above every limit
)

var weighings container.Pool[weighing]

func weighAll[T any](items []T, weigh func(T) int64) *weighing {
	w := weighings.Get()
	for _, item := range items {
		weight := weigh(item)
		if weight < 0 {
			panic("pbuffer: an item has a negative weight")
		}
		w.each = append(w.each, uint64(weight))
		w.total = min(w.total+uint64(weight), tooHeavy)
	}
	return w
}

func (w *weighing) recycle() {
	*w = weighing{each: emptied(w.each)}
	weighings.Put(w)
}

// A scale has the weights of the buffered items, in their order. A buffer that is not
// weighted has the zero scale, and does not use it.
type scale struct {
	each              ring.Ring[uint64]
	total             uint64
	limit, batchLimit uint64 // total <= limit, and batchLimit <= limit
}

func (s *scale) inUse() bool      { return s.limit > 0 }
func (s *scale) free() uint64     { return s.limit - s.total }
func (s *scale) fillsBatch() bool { return s.total >= s.batchLimit }

func (s *scale) add(w *weighing) {
	s.each.Write(w.each)
	s.total += w.total
}

func (s *scale) remove(n int) {
	for range n {
		s.total -= s.each.Pop()
	}
}

// batchLen returns how many of the first n items make a batch.
func (s *scale) batchLen(n int) int {
	if s.total <= s.batchLimit {
		return n
	}
	var weight uint64
	for i := range n {
		weight += s.each.At(i)
		if weight > s.batchLimit {
			return max(i, 1)
		}
	}
	return n
}
