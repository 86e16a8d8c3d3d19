//go:build race

package testkit

// Race reports whether the race detector is on, which slows a long test tenfold.
const Race = true
