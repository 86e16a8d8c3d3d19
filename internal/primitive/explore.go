//go:build explore

// Package primitive uses the explorer's operations under the explore tag. See primitive.go
// for the contracts.
package primitive

import (
	"context"

	"github.com/autosynch/monitors/internal/test/explore"
)

//nolint:revive // They are documented in package explore.
type (
	Mutex   = explore.Mutex
	RWMutex = explore.RWMutex
	Cond    = explore.Cond
	Uint32  = explore.Atomic[uint32]
	Uint64  = explore.Atomic[uint64]
)

// Send is a scheduling point.
func Send(wake chan<- struct{}) { explore.Send(wake) }

// Receive is a scheduling point.
func Receive(wake, done <-chan struct{}) bool { return explore.Receive(wake, done) }

// IsClosed is a scheduling point.
func IsClosed(done <-chan struct{}) bool {
	explore.Await("check context", nil)
	return explore.Closed(done)
}

// OnCancel needs a context of the explorer's.
func OnCancel(ctx context.Context, f func()) (stop func() bool) {
	return ctx.(*explore.Context).OnCancel(f)
}
