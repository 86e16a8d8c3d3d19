//go:build !linux && !darwin && !freebsd

package load

import "time"

var processStart = time.Now()

// threadTime stands in for a thread's processor time with the wall clock. For a thread
// that spins on an idle machine, the two advance together.
func threadTime() time.Duration { return time.Since(processStart) }
