//go:build !explore

// Package clock is the time by which waiters are woken. The explore build tag
// swaps it for a clock that a scenario moves.
package clock

import "time"

type systemTimer = time.Timer

// Now is time.Now.
func Now() time.Time { return time.Now() }

// Since is time.Since.
func Since(t time.Time) time.Duration { return time.Since(t) }

// Until is time.Until.
func Until(t time.Time) time.Duration { return time.Until(t) }

func afterFunc(d time.Duration, f func()) *systemTimer { return time.AfterFunc(d, f) }
