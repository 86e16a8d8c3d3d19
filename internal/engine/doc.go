// Package engine is the monitor: its lock, the relay, lines, observers and the
// alarm. It asks package index who is due, and knows no tag, bucket or tree.
//
// Whenever a monitor is unlocked, no observer's predicate holds, and if a waiter
// or a call is due then some waiter is awake and bound to look again. That is why
// no wake-up is lost.
package engine
