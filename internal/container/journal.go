package container

import "math/bits"

// A Journal keeps the latest uint64s, called words, of a stream with one writer. A Table
// appends the hash of each key that is written, and a monitor reads them at its next
// exit. Each reader keeps its own Bookmark, so the Journal need not know its readers.
// The zero Journal is empty.
type Journal struct {
	ring       []uint64 // a power of two long; word i is at i modulo that
	start, end uint64   // the words that it has
}

// Append adds a word. The journal keeps at least the last keep words.
func (j *Journal) Append(word uint64, keep int) {
	if size := len(j.ring); j.end-j.start == uint64(size) {
		if size < keep {
			j.resize(max(8, 2*size))
		} else {
			j.start++
		}
	}
	*j.slot(j.end) = word
	j.end++
}

// Shrink gives back the memory of all but about the last keep words.
func (j *Journal) Shrink(keep int) {
	if size := 1 << bits.Len(uint(keep)); size < len(j.ring) {
		j.resize(size)
	}
}

func (j *Journal) slot(i uint64) *uint64 { return &j.ring[i&uint64(len(j.ring)-1)] }

func (j *Journal) resize(size int) {
	old := *j
	j.ring, j.start = make([]uint64, size), j.end-min(j.end-j.start, uint64(size))
	for i := j.start; i < j.end; i++ {
		*j.slot(i) = *old.slot(i)
	}
}

// A Bookmark is a reader's place in a Journal. The zero Bookmark is in none.
type Bookmark struct {
	journal *Journal
	at      uint64
}

// Follow calls read for each word that j, which may be nil, has gained since the
// last call. It reports false if it cannot tell which those are: b was in another
// journal, as when a table has been replaced, or j has dropped some of them. The caller
// must then assume that anything has changed. Either way b is then at the end of j.
//
// It never reads the journal that b was in before, which may by now be under another lock.
func (b *Bookmark) Follow(j *Journal, read func(word uint64)) (complete bool) {
	if j == nil {
		complete, *b = b.journal == nil, Bookmark{}
		return complete
	}
	complete = (b.journal == j || b.journal == nil) && b.at >= j.start
	for i := b.at; complete && i < j.end; i++ {
		read(*j.slot(i))
	}
	*b = Bookmark{j, j.end}
	return complete
}

// Skip moves b to the end of j, which may be nil.
func (b *Bookmark) Skip(j *Journal) {
	*b = (Bookmark{journal: j})
	if j != nil {
		b.at = j.end
	}
}
