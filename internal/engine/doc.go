// Package engine is the monitor: its lock, and the relay that takes the place of Signal.
//
// # Waiters
//
// Every blocked goroutine has one record, a waiter, with a number that gives its place in
// the order of arrival. A waiter is due when its condition holds. There are three kinds:
//
//   - A plain waiter, as in When, is woken, locks the monitor again, and runs its own body.
//   - A call, as in a Line or Serve, leaves its body behind. Whoever makes it due runs that,
//     and its owner wakes with nothing left to do.
//   - An observer has no body, and is only told that its predicate has held.
//
// # The relay
//
// The state changes only inside the monitor, so whoever has been inside is the one to ask who
// has become due. It does so in the relay, before it leaves or starts to wait. The relay releases
// every observer that is due. Then it takes the oldest of the others who are due. If that is a call,
// it runs the body and starts again. If it is a plain waiter, it has that one woken, and stops.
//
// This keeps an invariant. Whenever the monitor is unlocked, no observer is due, and if any other
// waiter is due, then a plain waiter at least as old has been woken and is on its way in.
//
// That is why no wake-up is lost. The woken waiter is bound to lock the monitor, and whether it
// then goes ahead, finds its predicate false again, gives up or panics, it relays in its turn.
// Time is the one thing that changes from outside, and the alarm makes a relay for that.
//
// Package index finds the oldest waiter whose predicate holds. This package knows no tag or tree.
package engine
