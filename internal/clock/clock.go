//go:build !explore

// Package clock is the source of time and timers for everything that wakes a waiter.
// The explore build tag swaps it for a clock that a test scenario moves, so that the
// explorer can try a timer's firing at every point of a schedule.
//
// It also deals with testing/synctest. A bubble has a fake clock, and its timers must
// not be touched from outside it. A monitor can outlive a bubble, so a Timer remembers
// whether it was set in one.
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
