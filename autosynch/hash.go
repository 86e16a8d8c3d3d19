package autosynch

import (
	"math/bits"
	"math/rand/v2"
)

// A hashTable is an intrusive chained hash table. Callers walk a chain and
// decide equality themselves. Unlike a map, it takes keys of any type in one
// table without boxing them, and gives its memory back as it empties.
type hashTable[T any] struct {
	slots []*hashNode[T] // a power of two of them
	count int
}

type hashNode[T any] struct {
	hash  uint64
	next  *hashNode[T]
	owner *T
}

const (
	minSlots = 8
	// Up to this size, a table is kept sparse and never shrinks.
	keptSlots = 8 * maxInactive
)

// mixSeed keeps keys that come from outside the program from being chosen to collide.
var mixSeed = rand.Uint64()

func mix(a, b uint64) uint64 {
	const goldenRatio = 0x9e3779b97f4a7c15
	hi, lo := bits.Mul64(a*goldenRatio+b^mixSeed, goldenRatio)
	return hi ^ lo
}

// chain returns the first of the nodes that may have the given hash.
func (t *hashTable[T]) chain(hash uint64) *hashNode[T] {
	if t.count == 0 {
		return nil
	}
	return *t.slot(hash)
}

func (t *hashTable[T]) slot(hash uint64) **hashNode[T] {
	return &t.slots[hash&uint64(len(t.slots)-1)]
}

func (t *hashTable[T]) insert(n *hashNode[T], hash uint64, owner *T) {
	if size := len(t.slots); t.count == size || size < keptSlots && t.count >= size/4 {
		t.resize(max(minSlots, 2*size))
	}
	slot := t.slot(hash)
	n.hash, n.next, n.owner = hash, *slot, owner
	*slot = n
	t.count++
}

func (t *hashTable[T]) remove(n *hashNode[T]) {
	at := t.slot(n.hash)
	for *at != n {
		at = &(*at).next
	}
	*at, n.next = n.next, nil
	t.count--
	if len(t.slots) > keptSlots && t.count < len(t.slots)/8 {
		t.resize(len(t.slots) / 2)
	}
}

func (t *hashTable[T]) resize(size int) {
	old := t.slots
	t.slots = make([]*hashNode[T], size)
	for _, n := range old {
		for n != nil {
			next, slot := n.next, t.slot(n.hash)
			n.next, *slot = *slot, n
			n = next
		}
	}
}
