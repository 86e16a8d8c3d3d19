// Package pool is the mechanism of structures.Pool, where its contract is documented.
//
// A pool is a monitor with two lines, for Acquire and Drain. Each slot that is taken
// counts in exactly one of Idle, Lent, Creating and Destroying. The user's functions
// run outside the monitor.
//
// A call of Create is a dial. The two kinds of pool differ in who runs it: a caller
// that has been granted an empty slot (inline.go), or a goroutine, while the caller
// stays in line (background.go).
//
// Timers and goroutines refer only to the Pool that New allocated, never to the
// user's value, which may therefore be overwritten.
package pool
