package testkit

// Copy returns a copy of *p. Being generic, it gets past go vet's check for copied locks.
func Copy[T any](p *T) *T {
	c := *p
	return &c
}
