package testkit

import (
	"testing"
	"testing/synctest"
)

// Copy returns a copy of *p. Being generic, it gets past go vet's check for copied locks.
func Copy[T any](p *T) *T {
	c := *p
	return &c
}

// UseCopies runs use on two copies of an unused value, and then on the value itself, each
// in a bubble. use should expect a new value and leave it changed, so that it fails if
// any two of them share their state.
func UseCopies[T any](t *testing.T, unused *T, use func(*testing.T, *T)) {
	t.Helper()
	for _, value := range []*T{Copy(unused), Copy(unused), unused} {
		synctest.Test(t, func(t *testing.T) { use(t, value) })
	}
}
