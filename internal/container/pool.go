//go:build !race

package container

import "sync"

// A Pool holds unused records for goroutines that share no lock. The zero Pool is empty.
type Pool[T any] struct{ pool sync.Pool }

// Get returns an unused record, or a new one.
func (p *Pool[T]) Get() *T {
	if t, ok := p.pool.Get().(*T); ok {
		return t
	}
	return new(T)
}

// Put keeps t.
func (p *Pool[T]) Put(t *T) { p.pool.Put(t) }
