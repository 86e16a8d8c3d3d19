//go:build explore

package primitive

import "github.com/autosynch/monitors/internal/test/explore"

// Go runs f as a goroutine of the scenario.
func Go(f func()) { explore.Go("background", f) }
