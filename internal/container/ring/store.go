package ring

import (
	"cmp"
	"math"
	"math/bits"
	"weak"
)

// smallSize is the most slots that are not worth giving back.
const smallSize = 1024

// Oversized reports whether storage of the given capacity is worth shrinking.
func Oversized(length, capacity int) bool { return capacity > smallSize && length < capacity/4 }

// sizeFor returns the number of slots in which to keep n items. That is a power of two,
// or else the ring's limit.
func sizeFor(n, limit int) int {
	size := uint(1) << sizeClass(max(n, 4))
	return int(min(size, uint(cmp.Or(limit, math.MaxInt))))
}

// sizeClass returns the exponent of the least power of two that is not below size.
func sizeClass(size int) int { return bits.Len(uint(size - 1)) }

// A store has the storage of one ring, a block for each size. Only the block in use is
// safe from the collector.
//
// A sync.Pool would keep a block of each size for every processor, since the putter
// that grows a ring is seldom on the same one as the taker that shrinks it.
type store struct {
	inUse  *block
	blocks [bits.UintSize]weak.Pointer[block] // by sizeClass
}

// A block is not generic, so that package weak is not compiled again for each type of item.
type block struct {
	slots any // a []T, or nil in a new block
}

// use returns the block for size, and lets go of the one that was in use.
func (s *store) use(size int) *block {
	known := &s.blocks[sizeClass(size)]
	s.inUse = known.Value()
	if s.inUse == nil {
		s.inUse = new(block)
		*known = weak.Make(s.inUse)
	}
	return s.inUse
}
