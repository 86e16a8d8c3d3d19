//go:build !explore

package engine

// instrument is called when a monitor first has a waiter.
func instrument(*core) {}
