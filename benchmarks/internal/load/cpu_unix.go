//go:build unix

package load

import (
	"syscall"
	"time"
)

// cpuTime returns the processor time that the process has used, or zero if that is unknown.
func cpuTime() time.Duration {
	var usage syscall.Rusage
	if syscall.Getrusage(syscall.RUSAGE_SELF, &usage) != nil {
		return 0
	}
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}
