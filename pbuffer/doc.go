// Package pbuffer provides a bounded buffer that moves items in batches: the
// parameterized bounded buffer of the AutoSynch paper.
//
// A put or a take happens whole or not at all, and can be cancelled. The call
// that makes a blocked one possible carries it out, so a goroutine wakes only
// when its items have moved. For one item at a time, use a channel or
// structures.Queue.
//
// [Buffer.TakeBatch] gathers batches by count and by time, [NewWeighted] adds
// limits in bytes, and [Buffer.Flush] sends a partial batch on its way.
// [Buffer.Ready] is for taking inside a select statement.
//
// # Capacity
//
// A putter and a taker can block each other: with capacity 10 and 6 items
// buffered, neither a put of 5 nor a take of 7 can go ahead. That cannot happen
// if the capacity is at least the largest put plus the largest take minus one.
// [Buffer.TakeBatch] counts as a take of one. A limit by weight must leave room
// for the heaviest put while the buffer holds one item fewer than the largest take.
//
// # Order
//
// Items come out in the order they went in. Of the waiting calls that can be
// met, the oldest goes first, but a call that can be met overtakes one that
// cannot. If small requests never let up, a large one may need [FIFO].
// Without FIFO, a TakeBatch goes behind the other takers when it begins to linger.
package pbuffer
