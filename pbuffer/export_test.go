package pbuffer

// Juniors returns the number of takes that a promotion would have to visit.
func Juniors[T any](b *Buffer[T]) (n int) {
	b.m.Do(func(s *state[T]) {
		for range s.seniority.juniors.All() {
			n++
		}
	})
	return n
}
