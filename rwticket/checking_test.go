//go:build autosynchcheck

package rwticket_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/internal/test/testkit"
	"github.com/autosynch/monitors/rwticket"
)

//autosynchvet:ignore It takes two locks in both orders.
func TestCheckingMode(t *testing.T) {
	var (
		rw rwticket.RWMutex
		mu autosynch.Mutex
	)
	rw.Lock()
	rw.Downgrade()
	assert.Regexp(t, `held by goroutine \d+, for reading, since .*checking_test.go`, rw.Snapshot().String())
	mu.Lock()
	rw.RUnlock()
	defer mu.Unlock()

	require.NoError(t, rw.LockContext(t.Context()), "a call that can give up may go against the order")
	rw.Unlock()
	require.True(t, rw.TryRLock())
	rw.RUnlock()
	defer func() { assert.Contains(t, fmt.Sprint(recover()), "takes rwticket.RWMutex at") }()
	rw.Lock()
}

//autosynchvet:ignore It locks what it holds.
func TestASecondReadLockIsReportedWhateverItsContext(t *testing.T) {
	var rw rwticket.RWMutex
	rw.RLock()
	func() {
		defer func() {
			assert.Regexp(t, `entered at \S+_test.go:\d+ by the goroutine that is inside it since \S+_test.go`, recover())
		}()
		_ = rw.RLockContext(t.Context())
	}()
	require.True(t, rw.TryRLock(), "a call that does not wait cannot hang")
	rw.RUnlock()
	rw.RUnlock()
	require.True(t, rw.TryLock(), "the call that panicked holds nothing")
	rw.Unlock()
}

//autosynchvet:ignore It locks what it holds.
func TestCopiesAfterAllowHandOffAreIndependent(t *testing.T) {
	var a rwticket.RWMutex
	a.AllowHandOff()
	b := testkit.Copy(&a)
	b.RLock()
	assert.NoError(t, b.RLockContext(t.Context()))
	assert.Len(t, b.Snapshot().Holders, 2)
	assert.Empty(t, a.Snapshot().Holders)
}
