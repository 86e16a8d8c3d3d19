package clock

import "time"

// IsWall reports whether t lacks a monotonic reading.
func IsWall(t time.Time) bool {
	return t == t.Round(0) //nolint:staticcheck // Equal would ignore that reading.
}

// InBubble reports whether the caller runs under testing/synctest, whose clock has
// no monotonic reading.
func InBubble() bool { return IsWall(time.Now()) }
