package workload

// items is a ring of fixed size. The peers do not use the library's, so that
// they stay the same when it changes.
type items struct {
	slots       []int
	first, used int
}

func newItems(capacity int) items { return items{slots: make([]int, capacity)} }

func (s *items) Len() int  { return s.used }
func (s *items) Free() int { return len(s.slots) - s.used }

// index returns the slot of the item that has n before it.
func (s *items) index(n int) int {
	n += s.first
	if n >= len(s.slots) {
		n -= len(s.slots)
	}
	return n
}

func (s *items) First() int { return s.slots[s.first] }

func (s *items) Push(v int) {
	s.slots[s.index(s.used)] = v
	s.used++
}

func (s *items) Pop() int {
	v := s.slots[s.first]
	s.first, s.used = s.index(1), s.used-1
	return v
}

func (s *items) Write(batch []int) {
	n := copy(s.slots[s.index(s.used):], batch)
	copy(s.slots, batch[n:])
	s.used += len(batch)
}

func (s *items) Read(dst []int) {
	n := copy(dst, s.slots[s.first:])
	copy(dst[n:], s.slots)
	s.first, s.used = s.index(len(dst)), s.used-len(dst)
}
