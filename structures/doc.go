// Package structures provides ready-made blocking types, built on the monitor
// of package autosynch.
//
//	Queue           hand items from producers to consumers
//	PriorityQueue   the same, least item first
//	DelayQueue      hand over items, each from its own time on
//	WorkQueue       queue keys once each, for one worker at a time
//	Semaphore       limit the weight of work in progress
//	Pool            share resources that are costly to make
//	KeyedMutex      lock names, several at once, for writing or reading
//	Watermark       wait until a rising value reaches yours
//	Sequencer       run numbered turns in order
//	Latch           wait until a count reaches zero
//	Barrier         wait until all parties arrive, round after round
//
// To take from a queue inside a select statement, see [Queue.Ready].
//
// All are safe for concurrent use, and must not be copied after first use. Each has a
// Snapshot method, which says what each blocked call wants and what is in its way, such
// as "wants 2; 3 of 4 held".
//
// A change wakes only the goroutines that it lets go ahead, and finds them without
// scanning the rest, except that a Resize may scan for calls that are now too large.
// It wakes them all at once, except in a [Barging] semaphore, where each wakes the next.
//
// A blocking call returns nil exactly when it took effect. If its context ends
// before it can, or is already done, it returns ctx.Err() and has changed
// nothing, except that [Sequencer.Do] skips its turn and a [Pool] keeps what it
// began to make. A context's methods are called under the value's lock, and must
// not use the value. A programming error, such as a negative size, panics and
// leaves the value usable.
//
// In the terms of the Go memory model, if one call lets another go ahead, the first
// synchronizes before the return of the second.
package structures

import "github.com/autosynch/monitors/internal/errs"

var (
	// ErrClosed reports a call that Close has made impossible.
	ErrClosed = errs.ErrClosed
	// ErrTooLarge reports a request that no amount of waiting could meet.
	ErrTooLarge = errs.ErrTooLarge
)
