package container

import (
	"iter"
	"math/bits"
	"math/rand/v2"
)

// A HashTable is an intrusive chained hash table. Callers walk a chain and
// decide equality themselves. Unlike a map, it takes keys of any type in one
// table without boxing them, and gives its memory back as it empties.
type HashTable[T any] struct {
	slots []*HashNode[T] // a power of two of them
	Count int

	growAt, shrinkBelow int // counts
}

// A HashNode is a T's place in at most one HashTable.
type HashNode[T any] struct {
	Hash  uint64
	Next  *HashNode[T]
	Owner *T
}

const (
	minSlots = 8
	// Up to this size, a table is kept sparse and never shrinks.
	keptSlots = 8 * MaxSpares
)

// mixSeed is random, so that nobody outside the program can choose keys that collide.
var mixSeed = rand.Uint64()

// Mix hashes two words.
func Mix(a, b uint64) uint64 { return Extend(a*goldenRatio^mixSeed, b) }

// Extend is Mix for a first word that is a result of Mix, and so has the seed in it already.
func Extend(hash, word uint64) uint64 {
	hi, lo := bits.Mul64(hash+word, goldenRatio)
	return hi ^ lo
}

const goldenRatio = 0x9e3779b97f4a7c15

// Chain returns the first of the nodes that may have the given hash.
func (t *HashTable[T]) Chain(hash uint64) *HashNode[T] {
	if t.Count == 0 {
		return nil
	}
	return *t.slot(hash)
}

func (t *HashTable[T]) slot(hash uint64) **HashNode[T] {
	return &t.slots[hash&uint64(len(t.slots)-1)]
}

// Insert adds n, which is in no table, as the place of owner.
func (t *HashTable[T]) Insert(n *HashNode[T], hash uint64, owner *T) {
	if t.Count >= t.growAt {
		t.resize(max(minSlots, 2*len(t.slots)))
	}
	slot := t.slot(hash)
	n.Hash, n.Next, n.Owner, *slot = hash, *slot, owner, n
	t.Count++
}

// Remove takes out n, which is in t.
func (t *HashTable[T]) Remove(n *HashNode[T]) {
	at := t.slot(n.Hash)
	for *at != n {
		at = &(*at).Next
	}
	*at, n.Next = n.Next, nil
	t.Count--
	if t.Count < t.shrinkBelow {
		t.resize(len(t.slots) / 2)
	}
}

func (t *HashTable[T]) resize(size int) {
	old := t.slots
	t.slots = make([]*HashNode[T], size)
	t.growAt, t.shrinkBelow = size, 0
	if size < keptSlots {
		t.growAt = size / 4
	} else if size > keptSlots {
		t.shrinkBelow = size / 8
	}
	for _, n := range old {
		for n != nil {
			next, slot := n.Next, t.slot(n.Hash)
			n.Next, *slot = *slot, n
			n = next
		}
	}
}

// All iterates over the owners in no fixed order. The loop must not change t.
func (t *HashTable[T]) All() iter.Seq[*T] {
	return func(yield func(*T) bool) {
		for _, n := range t.slots {
			for ; n != nil; n = n.Next {
				if !yield(n.Owner) {
					return
				}
			}
		}
	}
}
