//go:build explore

package autosynch

import (
	"context"

	"github.com/autosynch/monitors/internal/test/explore"
)

// See primitives.go for the contracts.

type (
	mutex        = explore.Mutex
	cond         = explore.Cond
	atomicUint32 = explore.Atomic[uint32]
	atomicUint64 = explore.Atomic[uint64]
)

func send(wake chan<- struct{})               { explore.Send(wake) }
func receive(wake, done <-chan struct{}) bool { return explore.Receive(wake, done) }

func isClosed(done <-chan struct{}) bool {
	explore.Await("check context", nil)
	return explore.Closed(done)
}

func afterFunc(ctx context.Context, f func()) (stop func() bool) {
	return ctx.(*explore.Context).OnCancel(f)
}

// The explorer's tests set instrument. That reaches the monitors inside other
// packages' types too.
var instrument = func(*core) {}
