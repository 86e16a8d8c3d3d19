//go:build explore

// Package clock uses the explorer's clock under the explore tag. See clock.go for the contracts.
package clock

import (
	"time"

	"github.com/autosynch/monitors/internal/test/explore"
)

// A systemTimer fires when a scenario moves the clock.
type systemTimer = explore.Timer

// Now is a scheduling point.
func Now() time.Time { return explore.Now() }

// Since is a scheduling point.
func Since(t time.Time) time.Duration { return Now().Sub(t) }

// Until is a scheduling point.
func Until(t time.Time) time.Duration { return t.Sub(Now()) }

// afterFunc runs f as a goroutine of the scenario.
func afterFunc(d time.Duration, f func()) *systemTimer { return explore.AfterFunc(d, f) }
