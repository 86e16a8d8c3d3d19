//go:build autosynchcheck

package rwticket_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/autosynch/monitors/autosynch"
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
