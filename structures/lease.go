package structures

import "github.com/autosynch/monitors/internal/pool"

// A Lease is the loan of one resource from a [Pool]. End it once, with Release
// or Discard. Release after Discard does nothing, so that it can be deferred.
// Ending it again in any other way, through any copy, panics.
type Lease[T any] struct {
	lease pool.Lease[T]
}

// Value returns the resource. It must not be called after the lease has ended.
func (l Lease[T]) Value() T { return l.lease.Value() }

// Release returns the resource for reuse. It destroys it instead if the pool has
// been closed or reset, or has too many, or the resource has outlived MaxLifetime.
func (l Lease[T]) Release() { l.lease.End(true) }

// Discard destroys the resource, and then makes room for a new one.
func (l Lease[T]) Discard() { l.lease.End(false) }
