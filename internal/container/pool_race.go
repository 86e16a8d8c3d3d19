//go:build race

package container

import "sync"

// A Pool holds unused records. Under the race detector it is not built on sync.Pool, which
// then drops records at random. A test that counts the allocations of a wait would fail.
type Pool[T any] struct {
	mu     sync.Mutex
	spares Spares[T]
}

// Get returns an unused record, or a new one.
func (p *Pool[T]) Get() *T {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.spares.Get()
}

// Put keeps t.
func (p *Pool[T]) Put(t *T) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.spares.Put(t)
}
