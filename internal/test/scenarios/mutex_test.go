//go:build explore

package scenarios_test

import (
	"context"
	"sync"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/internal/test/explore"
)

type mutex interface {
	sync.Locker
	TryLock() bool
	AwaitContext(context.Context, func() bool) error
	Recheck()
	Snapshot() autosynch.Snapshot
}

// A guarded count tests exclusion, and that each wait ends with its condition true.
type guarded struct {
	mutex
	n                int
	readers, writers int
	flag             explore.Atomic[uint32] // changes without the lock
}

func (g *guarded) positive() bool { g.mustExclude(0); return g.n > 0 }
func (g *guarded) flagged() bool  { return g.flag.Load() != 0 }
func (g *guarded) raiseFlag()     { g.flag.Store(1); g.Recheck() }
func always() bool                { return true }

func (g *guarded) mustExclude(writers int) {
	expect(g.writers == writers && (writers == 0 || g.readers == 0), "%d writers with %d readers", g.writers, g.readers)
}

// writing waits for cond and adds to the count.
func (g *guarded) writing(ctx context.Context, cond func() bool, add int) func() {
	return func() {
		g.Lock()
		defer g.Unlock()
		if g.AwaitContext(ctx, cond) == nil {
			expect(cond(), "a wait ended with its condition false")
			g.writers++
			explore.Await("write", nil)
			g.mustExclude(1)
			g.n += add
			g.writers--
		}
	}
}

func (g *guarded) adding(n int) func() { return g.writing(background, always, n) }

func (g *guarded) reading(ctx context.Context, cond func() bool) func() {
	return func() {
		rw := g.mutex.(*autosynch.RWMutex)
		rw.RLock()
		defer rw.RUnlock()
		if rw.RAwaitContext(ctx, cond) == nil {
			expect(cond(), "a wait ended with its condition false")
			g.readers++
			explore.Await("read", nil)
			g.mustExclude(0)
			g.readers--
		}
	}
}

// starve makes a waiter for a positive count lose four times.
func (g *guarded) starve() {
	for range 4 {
		explore.Atomically(func() { g.adding(1)(); g.adding(-1)() })
		explore.Settle()
	}
	expect(g.Snapshot().Stats.FutileWakeups == 4, "the waiter did not lose four times")
}

// pulse makes the count positive for as short a time as the lock allows.
func (g *guarded) pulse() { g.adding(1)(); g.adding(-1)() }

// reset overwrites the mutex, as its last user may.
func (g *guarded) reset() {
	switch m := g.mutex.(type) {
	case *autosynch.Mutex:
		*m = autosynch.Mutex{}
	case *autosynch.RWMutex:
		*m = autosynch.RWMutex{}
	}
}

func on(newMutex func() mutex, name string, preemptions int, run func(*guarded)) scenario {
	return scenario{name, preemptions, func() {
		g := &guarded{mutex: newMutex()}
		run(g)
		explore.Settle()
		expect(g.Snapshot().Stats.Waiting == 0 && g.TryLock(), "a waiter or a holder is left")
	}}
}

func newMutex() mutex   { return new(autosynch.Mutex) }
func newRWMutex() mutex { return new(autosynch.RWMutex) }

func writerScenarios(kind func() mutex) []scenario {
	return []scenario{
		on(kind, "Barging", 2, func(g *guarded) {
			together(g.writing(background, g.positive, -1), g.writing(background, g.positive, -1), func() { g.adding(1)(); g.adding(1)() })
		}),
		on(kind, "CancelAgainstWakeUp", 2, func(g *guarded) {
			ctx := explore.NewContext()
			parked("first", g.writing(ctx, g.positive, 0))
			parked("second", g.writing(background, g.positive, 0))
			together(g.adding(1), ctx.Cancel)
		}),
		on(kind, "CancelledRecordReused", 2, func(g *guarded) {
			ctx, evaluations := explore.NewContext(), 0
			parked("waiter", func() {
				g.writing(ctx, g.positive, 0)()
				g.writing(explore.NewContext(), func() bool {
					evaluations++
					return g.n > 1
				}, 0)()
			})
			parked("woken first", g.writing(background, g.positive, 0))
			together(g.adding(1), ctx.Cancel)
			expect(evaluations <= 3, "more than the waiter and two unlocks asked: the first wait's wake-up ended the second")
			together(g.adding(1))
		}),
		on(kind, "RecheckAgainstALaterSleeper", 3, func(g *guarded) {
			g.Snapshot() // The first wait makes the queue, and has a race of its own.
			together(g.writing(background, g.flagged, 0), g.raiseFlag)
		}),
		on(kind, "RecheckAgainstUnlock", 4, func(g *guarded) {
			parked("waiter", g.writing(background, g.flagged, 0))
			together(g.adding(0), g.raiseFlag)
		}),
		on(kind, "RecheckAgainstUnlockBehindAnotherWaiter", 2, func(g *guarded) {
			ctx := explore.NewContext()
			parked("oldest", g.writing(ctx, g.positive, 0))
			parked("waiter", g.writing(background, g.flagged, 0))
			together(g.adding(0), g.adding(0), g.raiseFlag)
			expect(g.Snapshot().Stats.Waiting == 1, "the Recheck was lost")
			explore.Atomically(ctx.Cancel)
		}),
		on(kind, "RecheckAgainstUnlockAndCancel", 2, func(g *guarded) {
			ctx := explore.NewContext()
			parked("oldest", g.writing(ctx, g.positive, 0))
			parked("waiter", g.writing(background, g.flagged, 0))
			together(g.adding(0), g.raiseFlag, ctx.Cancel)
		}),
		on(kind, "RecheckAgainstFallingAsleep", 4, func(g *guarded) {
			together(g.writing(background, g.flagged, 0), g.raiseFlag)
		}),
		on(kind, "RecheckAgainstRecheckAndSnapshot", 2, func(g *guarded) {
			parked("waiter", g.writing(background, g.flagged, 0))
			together(g.Recheck, func() { g.Snapshot() }, g.raiseFlag)
		}),
		on(kind, "ResetBehindAnUnlock", 3, func(g *guarded) {
			parked("last", func() {
				g.writing(background, g.positive, -1)()
				g.Lock()
				g.Recheck()
				g.Unlock()
				g.reset()
				g.writing(background, g.positive, 0)()
			})
			together(g.adding(1))
			together(g.adding(1))
		}),
		on(kind, "ResetBehindAnUnlockAndACancel", 3, func(g *guarded) {
			ctx := explore.NewContext()
			parked("last", func() {
				g.writing(ctx, g.positive, 0)()
				g.Lock()
				g.Recheck()
				g.Unlock()
				g.reset()
				g.writing(background, g.positive, 0)()
			})
			together(func() { g.Lock(); ctx.Cancel(); g.Unlock() })
			together(g.adding(1))
		}),
		on(kind, "Reservation", 2, func(g *guarded) {
			parked("loser", g.writing(background, g.positive, 0))
			g.starve()
			together(g.pulse, func() {
				if g.TryLock() {
					g.Unlock()
				}
			})
		}),
		on(kind, "FarWaiterBehindOtherTraffic", 0, func(g *guarded) {
			ctx := explore.NewContext()
			above := func(n int) func() bool { return func() bool { return g.n > n } }
			for _, n := range []int{9, 9, 9, 9, 9, 1} {
				parked("waiter", g.writing(ctx, above(n), 0))
			}
			parked("other", g.writing(background, g.positive, 0))
			explore.Atomically(func() {
				g.adding(1)() // From here on, the other is on its way in.
				g.adding(1)()
				for range 8 {
					g.adding(0)()
				}
				expect(g.Snapshot().Stats.Wakeups == 2, "the far waiter is starved")
			})
			explore.Settle()
			explore.Atomically(ctx.Cancel)
		}),
		on(kind, "TwoKindsOfWriter", 2, func(g *guarded) {
			empty := func() bool { return g.n == 0 }
			parked("consumer", g.writing(background, g.positive, -1))
			parked("second consumer", g.writing(background, g.positive, -1))
			together(func() {
				g.Lock()
				defer g.Unlock()
				g.n++
				_ = g.AwaitContext(background, empty)
				g.n++
			})
		}),
		on(kind, "CancelledBehindAReservation", 2, func(g *guarded) {
			ctx := explore.NewContext()
			parked("first", g.writing(background, g.positive, 1))
			g.starve()
			parked("second", g.writing(ctx, func() bool { return g.n < 0 || g.n > 1 }, 0))
			for range 4 {
				explore.Atomically(func() { g.adding(-1)(); g.adding(1)() })
				explore.Settle()
			}
			together(g.adding(1), ctx.Cancel)
		}),
		on(kind, "ReservationAgainstCancel", 2, func(g *guarded) {
			ctx := explore.NewContext()
			parked("loser", g.writing(ctx, g.positive, 0))
			g.starve()
			together(g.pulse, ctx.Cancel)
		}),
	}
}

var _ = registerUnindexed("Mutex", writerScenarios(newMutex))

var _ = registerUnindexed("RWMutex", append(writerScenarios(newRWMutex),
	on(newRWMutex, "ReadersAgainstWriters", 2, func(g *guarded) {
		together(g.reading(background, g.positive), g.reading(background, g.positive), g.writing(background, g.positive, 1), g.adding(1))
	}),
	on(newRWMutex, "OneUnlockWakesEveryReader", 2, func(g *guarded) {
		together(g.reading(background, g.positive), g.reading(background, g.positive), g.adding(1))
	}),
	on(newRWMutex, "ReaderCancelled", 2, func(g *guarded) {
		ctx := explore.NewContext()
		together(g.reading(ctx, g.positive), g.writing(background, g.positive, 0), g.adding(1), ctx.Cancel)
	}),
	on(newRWMutex, "RecheckAgainstAReaderFallingAsleep", 3, func(g *guarded) {
		together(g.reading(background, g.flagged), g.raiseFlag)
	}),
	on(newRWMutex, "RecheckAgainstUnlockBehindAReader", 3, func(g *guarded) {
		parked("reader", g.reading(background, g.positive))
		parked("writer", g.writing(background, g.flagged, 1))
		together(g.adding(0), g.raiseFlag)
	}),
	on(newRWMutex, "RecheckBehindAPendingWriter", 2, func(g *guarded) {
		together(g.reading(background, g.flagged), g.adding(0), g.raiseFlag)
	}),
	on(newRWMutex, "ReservationForAReader", 2, func(g *guarded) {
		parked("loser", g.reading(background, g.positive))
		g.starve()
		together(g.pulse, g.reading(background, always))
	}),
))
