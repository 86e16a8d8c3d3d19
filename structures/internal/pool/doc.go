// Package pool is the mechanism of structures.Pool, where its contract is documented.
//
// A pool is a monitor over a number of slots. Each slot that is taken is in exactly one
// phase (slot.go), from before its resource is made until after it is destroyed:
//
//	dialing, warming or cancelled  ->  idle  <->  lent  ->  destroying
//	                                    ^ v
//	                                  checking
//
// The user's functions run outside the monitor. Each call holds the one slot that it is
// for, so one that is slow holds up nothing else. A call of Create is a dial.
//
// Callers wait in one queue (queue.go), and idle resources go to the first in it. The two
// kinds of pool differ in who dials. In a pool from NewPool, the first caller is granted
// empty slots, leaves the queue and fills them itself (inline.go). In a background pool,
// callers stay in the queue while goroutines dial for them (dial.go).
//
// Whatever happens to a background pool, be it a call, the return of a user's function or
// the timer, only records its effect on the slots and the queue. It then calls plan, which
// alone decides which dials and checks to start or cancel (plan.go). The invariant is that
// plan has nothing left to do whenever the monitor is unlocked.
//
// Timers and goroutines refer only to the Pool that New allocated, never to the
// user's value, which may therefore be overwritten.
package pool
