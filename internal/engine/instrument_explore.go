//go:build explore

package engine

import "github.com/autosynch/monitors/internal/test/explore"

// Exploration configures and collects the monitors of the schedule under way.
var Exploration struct {
	ScanLimit int
	// AtEnd has a check for each monitor, for when every goroutine has ended.
	AtEnd []func()
}

// instrument has the explorer audit m, even if it is inside another package's type.
func instrument(m *core) {
	m.waits.setScanLimit(Exploration.ScanLimit)
	m.mu.OnUnlock = func() {
		explore.Atomically(func() {
			if err := m.audit(); err != nil {
				explore.Failf("at unlock: %v", err)
			}
		})
	}
	Exploration.AtEnd = append(Exploration.AtEnd, func() {
		if err := m.auditAtRest(); err != nil {
			explore.Failf("at the end: %v", err)
		}
		if n := m.stats().Waiting; n > 0 || m.held {
			explore.Failf("at the end: %d waiters left, held is %v", n, m.held)
		}
	})
}
