package engine

import (
	"cmp"
	"context"
	"math"
	"reflect"
	"runtime"
	"slices"
	"strconv"
	"sync"
	"time"

	"github.com/autosynch/monitors/internal/check"
	"github.com/autosynch/monitors/internal/container"
	"github.com/autosynch/monitors/internal/primitive"
	"github.com/autosynch/monitors/internal/values"
)

// conditions holds the waiters of a Mutex or an RWMutex. A closure cannot be
// indexed, so they lie in arrays, oldest first, for a scan to run through. It is
// protected by the write lock, or by a read lock together with RWMutex.guard.
//
// Whenever no writer holds the lock, no sleeping reader's condition holds, and if
// a sleeping writer's does then a writer is awake, who will scan in turn.
type conditions struct {
	writers, readers bench
	maxAwake         int  // writers
	justWoken        bool // the holder is a writer that has woken and not yet unlocked
	belfry           belfry
	spare            container.Spares[awaiter]

	// A waiter that has lost maxLosses times has the lock reserved when it is
	// next woken. Until it is in, other writers step back and queue at turnstile,
	// which is locked for that long. A hand-off would not do: a write lock cannot
	// be handed to a reader.
	reserved  *awaiter
	turnstile primitive.Mutex
	starving  *awaiter // the oldest such waiter that the present scan has woken

	timed bool
	stats Stats
}

// A bench is the waiters of one mode. One that is awake keeps its seat, with a
// nil condition.
type bench struct {
	container.Roster[func() bool, awaiter]
	awake int
}

func (b *bench) asleep() int { return b.Len() - b.awake }

// An awaiter is the record of one blocked Await.
type awaiter struct {
	perch
	seat    container.Seat[awaiter]
	bench   *bench
	holds   func() bool
	arrival uint64
	losses  uint8
	awake   bool
	trace
}

// lookAhead is how many conditions a scan tries for a writer that need not be
// woken, because another is on its way in.
const lookAhead = 4

func newConditions() *conditions { return &conditions{maxAwake: max(4, runtime.GOMAXPROCS(0))} }

func (c *conditions) needsScan() bool {
	return c.readers.asleep() > 0 || c.writers.asleep() > 0 && c.writers.awake < c.maxAwake
}

// scan wakes every reader whose condition holds, and the oldest such writer.
//
// One writer on its way in is enough to lose no wake-up, but would keep them all
// on one processor. So each unlock may wake one more, as Signal would, and a
// writer that was woken itself may wake two, which spreads as Broadcast would.
func (c *conditions) scan() {
	if c.readers.asleep() > 0 {
		for at := 0; at < len(c.readers.Values()); at++ {
			at = c.wakeFirst(&c.readers, at, math.MaxInt)
		}
	}
	wanted, b := 1, &c.writers
	if c.justWoken {
		wanted, c.justWoken = 2, false
	}
	for at := 0; wanted > 0 && b.asleep() > 0 && b.awake < c.maxAwake; wanted-- {
		limit, before := math.MaxInt, b.awake
		if before > 0 {
			limit = before + lookAhead
		}
		if at = c.wakeFirst(b, at, limit) + 1; b.awake == before {
			break
		}
	}
	if w := c.starving; w != nil {
		if c.starving = nil; c.reserved == nil {
			c.turnstile.Lock()
			c.reserved = w
		}
	}
}

// wakeFirst wakes the first sleeper of b whose condition holds or panics, among
// limit seats from the one at from. It returns the position where it stopped.
func (c *conditions) wakeFirst(b *bench, from, limit int) int {
	conds := b.Values()[from:]
	conds = conds[:min(len(conds), limit)]
	i := c.firstDue(conds)
	if i == len(conds) {
		return from + i
	}
	w := b.Owner(from + i)
	b.Set(&w.seat, nil)
	b.awake++
	w.awake = true
	c.stats.Wakeups++
	c.belfry.add(w.bell())
	if w.losses == maxLosses && (c.starving == nil || w.arrival < c.starving.arrival) {
		c.starving = w
	}
	return from + i
}

// firstDue drops a panic: the waiter meets it when it evaluates for itself.
func (c *conditions) firstDue(conds []func() bool) (at int) {
	panicking, skipped := true, 0
	defer func() {
		if panicking {
			_ = recover()
		}
		c.stats.Evaluations += uint64(min(at+1, len(conds)) - skipped)
	}()
	for i, holds := range conds {
		if at = i; holds == nil {
			skipped++
		} else if holds() {
			panicking = false
			return i
		}
	}
	panicking = false
	return len(conds)
}

// join seats a waiter, asleep. sleeper unlocks what it holds.
func (c *conditions) join(b *bench, holds func() bool, done <-chan struct{}, sleeper sync.Locker) *awaiter {
	c.stats.Waits++
	w := c.spare.Get()
	w.bench, w.holds, w.arrival, w.cond.L = b, holds, c.stats.Waits, sleeper
	w.prepare(done)
	b.Add(&w.seat, w, holds)
	if withSite := check.All || recordCallSites.Load(); withSite || c.timed {
		w.begin(withSite)
	}
	return w
}

// arrive is called by w when it has the lock again, woken or not. It reports
// whether the wait is over.
func (c *conditions) arrive(ctx context.Context, w *awaiter) (over bool, err error) {
	if c.reserved == w {
		c.reserved = nil
		c.turnstile.Unlock()
	}
	// Cancellation wins a tie. A wake-up is not lost: a writer scans as it unlocks.
	if w.done != nil {
		if err := ctx.Err(); err != nil {
			c.stats.Cancellations++
			return true, err
		}
	}
	if c.stats.Evaluations++; w.holds() {
		return true, nil
	}
	c.stats.FutileWakeups++
	w.losses, w.awake = min(w.losses+1, maxLosses), false
	w.bench.awake--
	w.bench.Set(&w.seat, w.holds)
	return false, nil
}

// leave ends the wait of w.
func (c *conditions) leave(w *awaiter) {
	b := w.bench
	if w.awake {
		b.awake--
	}
	b.Remove(&w.seat)
	b.Tidy()
	w.holds, w.wake, w.done, w.losses, w.awake, w.trace = nil, nil, nil, 0, false, trace{}
	c.spare.Put(w)
}

func (c *conditions) snapshot() Snapshot {
	c.timed = true
	var all []*awaiter
	for _, b := range []*bench{&c.writers, &c.readers} {
		for i := range b.Values() {
			if w := b.Owner(i); w != nil {
				all = append(all, w)
			}
		}
	}
	slices.SortFunc(all, func(a, b *awaiter) int { return cmp.Compare(a.arrival, b.arrival) })
	s, now := Snapshot{Stats: c.stats}, time.Now()
	s.Stats.Waiting = len(all)
	for _, w := range all {
		info := w.info(now)
		info.Predicate = values.FuncName(reflect.ValueOf(w.holds).Pointer())
		info.Values = []string{info.Predicate + " = " + values.OrPanic(func() string { return strconv.FormatBool(w.holds()) })}
		if w.bench == &c.readers {
			info.Predicate += ", to read"
		}
		s.Waiters = append(s.Waiters, info)
	}
	return s
}
