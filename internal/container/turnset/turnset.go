// Package turnset provides a set of turn numbers that stores long runs compactly.
package turnset

const (
	fanoutBits = 6
	fanout     = 1 << fanoutBits
	full       = 1<<fanout - 1
)

// A Set is a sparse bitmap in which 64 full bits become one bit of the level
// above, so a run of any length takes a few words. The zero Set is empty. It is
// not safe for concurrent use.
type Set struct {
	words  map[wordID]uint64
	levels uint // no word is at this level or above
}

type wordID struct {
	level uint
	index uint64
}

// locate returns the word and the bit that cover turn at the given level.
func locate(turn uint64, level uint) (id wordID, bit uint64) {
	unit := turn >> (level * fanoutBits)
	return wordID{level, unit / fanout}, 1 << (unit % fanout)
}

// Add inserts turn, which must not be in the set.
func (s *Set) Add(turn uint64) {
	if s.words == nil {
		s.words = make(map[wordID]uint64)
	}
	for level := uint(0); ; level++ {
		id, bit := locate(turn, level)
		if word := s.words[id] | bit; word != full {
			s.words[id] = word
			s.levels = max(s.levels, level+1)
			return
		}
		delete(s.words, id)
	}
}

// Contains reports whether turn is in the set.
func (s *Set) Contains(turn uint64) bool {
	_, ok := s.levelOf(turn)
	return ok
}

// TakeRun removes turn, turn+1 and so on for as long as they are in the set, and
// returns the first that is not. The set must hold nothing below turn.
func (s *Set) TakeRun(turn uint64) uint64 {
	for {
		level, ok := s.levelOf(turn)
		if !ok {
			return turn
		}
		id, bit := locate(turn, level)
		s.words[id] &^= bit
		if s.words[id] == 0 {
			delete(s.words, id)
		}
		if len(s.words) == 0 {
			*s = Set{} // A map never shrinks.
		}
		turn += 1 << (level * fanoutBits)
	}
}

func (s *Set) levelOf(turn uint64) (level uint, ok bool) {
	for level := range s.levels {
		if id, bit := locate(turn, level); s.words[id]&bit != 0 {
			return level, true
		}
	}
	return 0, false
}
