package load

import (
	"context"
	"math/rand/v2"
	"time"
)

// cacheLine covers the pair of lines that some processors fetch together.
const cacheLine = 128

// A Worker belongs to one goroutine. In an operation, it writes no memory that
// another worker uses, except to record a wait that it has timed.
type Worker struct {
	ID    int
	Ctx   context.Context
	Tally int64 // for the workload's check of its result

	clock  *clock
	ops    [stopped + 1]int64 // by phase
	random rand.PCG

	steps  int    // of work
	result uint64 // keeps the work from being optimized away

	waits                    *histogram
	sampleEvery, untilSample int
	waitingSince             time.Duration // zero unless this wait is timed

	_ [cacheLine]byte
}

// Next counts one finished operation, and reports whether the run goes on.
func (w *Worker) Next() bool {
	p := w.clock.phase.Load()
	w.ops[p]++
	// Goroutines that never block can keep the timer's goroutine off the
	// processors for seconds, so busy workers watch the time too.
	if w.ops[p]%1024 == 0 {
		w.clock.advance()
	}
	return p != stopped
}

// Ops returns how many operations w has finished, measured or not.
func (w *Worker) Ops() int64 { return w.ops[warming] + w.ops[measuring] + w.ops[stopped] }

// Draw returns a pseudo-random number in [0, n), from a sequence fixed by w.ID.
func (w *Worker) Draw(n uint32) int { return int(w.random.Uint64() >> 32 * uint64(n) >> 32) }
