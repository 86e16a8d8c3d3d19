package structures

import (
	"context"

	"github.com/autosynch/monitors/structures/internal/pool"
)

// A Lease is the loan of one resource from a [Pool]. End it once, with Release,
// Discard or Hijack. Release after either of the others does nothing, so that it can be
// deferred. Ending it again in any other way, through any copy, panics.
type Lease[T any] struct {
	_     [0]*T // A lease of one type does not convert to another.
	lease pool.Lease
}

// Value returns the resource. It must not be called after the lease has ended.
func (l Lease[T]) Value() T { return l.lease.Resource().(*pooled[T]).value }

// Release returns the resource for reuse. It destroys it instead if the pool has
// been closed or reset, or has too many, or the resource has outlived MaxLifetime.
func (l Lease[T]) Release() { l.lease.Release() }

// Discard destroys the resource, and then makes room for a new one.
func (l Lease[T]) Discard() { l.lease.Discard() }

// Hijack ends the lease and gives the resource to the caller. The pool forgets it,
// never destroys it, and has its room back at once.
func (l Lease[T]) Hijack() T { return l.lease.Hijack().(*pooled[T]).value }

// A pooled is a user's resource as a [pool.Resource].
type pooled[T any] struct {
	value  T
	config *PoolConfig[T]
}

func (r *pooled[T]) Check(ctx context.Context) error { return r.config.Check(ctx, r.value) }

func (r *pooled[T]) Destroy() {
	if r.config.Destroy != nil {
		r.config.Destroy(r.value)
	}
}
