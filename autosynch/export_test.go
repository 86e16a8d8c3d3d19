package autosynch

import (
	"github.com/autosynch/monitors/internal/container"
	"github.com/autosynch/monitors/internal/index"
)

// This file lets the external tests check the engine's invariants.

// The engine's documented bounds.
const (
	DefaultScanLimit = index.DefaultScanLimit
	MaxSpares        = container.MaxSpares
)

// SetScanLimit sets how many waiters m evaluates without indexing them.
func (m *Monitor[S]) SetScanLimit(n int) { m.engine.SetScanLimit(n) }

// Audit checks m at a moment when all its waiters are asleep.
func (m *Monitor[S]) Audit() error { return m.engine.Audit() }

// Footprint returns the records in m's hash tables, and its tallest tree.
func (m *Monitor[S]) Footprint() (buckets, indexes, clauses, height int) {
	f := m.engine.Footprint()
	return f.Buckets, f.Indexes, f.Clauses, f.Height
}
