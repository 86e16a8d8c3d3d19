//go:build !explore

package rwticket

import "sync/atomic"

// The explore build tag swaps this for a type that lets a test choose the schedule.
type atomicUint32 = atomic.Uint32
