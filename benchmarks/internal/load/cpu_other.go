//go:build !unix && !windows

package load

import "time"

func cpuTime() time.Duration { return 0 }
