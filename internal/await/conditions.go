package await

import (
	"cmp"
	"context"
	"math"
	"reflect"
	"runtime"
	"slices"
	"strconv"
	"time"

	"github.com/autosynch/monitors/internal/check"
	"github.com/autosynch/monitors/internal/container"
	"github.com/autosynch/monitors/internal/park"
	"github.com/autosynch/monitors/internal/primitive"
	"github.com/autosynch/monitors/internal/snapshot"
	"github.com/autosynch/monitors/internal/values"
)

// conditions holds the waiters of a Mutex or an RWMutex. A closure cannot be
// indexed, so they lie in arrays, oldest first, for a scan to run through. It is
// protected by the write lock, or by a read lock together with RWMutex.guard.
//
// Whenever no writer holds the lock, no sleeping reader's condition holds, and if
// a sleeping writer's does then a writer is awake, who will scan in turn.
type conditions struct {
	readers   bench
	writers   []*bench // one for each function that has been awaited
	maxAwake  int      // on one bench of writers
	justWoken bool     // the holder is a writer that has woken and not yet unlocked
	wakeList  park.WakeList
	spare     container.Spares[awaiter]

	// A waiter that has lost maxLosses times has the lock reserved when it is
	// next woken. Until it is in, other writers step back and queue at turnstile,
	// which is locked for that long. A hand-off would not do: a write lock cannot
	// be handed to a reader.
	reserved  *awaiter
	turnstile primitive.Mutex
	starving  *awaiter // the oldest such waiter that the present scan has woken

	timed bool
	stats snapshot.Stats
}

// A bench is the readers, or the writers whose conditions are closures of one
// function. Those are as a rule who would share a sync.Cond, so waking is rationed
// for each bench, and a crowd of consumers cannot keep a producer asleep. A waiter
// that is awake keeps its seat, with a nil condition.
type bench struct {
	container.Roster[func() bool, awaiter]
	code  uintptr
	awake int
	// glances counts the scans that looked only a little way ahead, since one went
	// all the way. Without that, traffic on another bench could starve the far end.
	glances int
}

func codeOf(holds func() bool) uintptr { return reflect.ValueOf(holds).Pointer() }

func (c *conditions) writersLike(holds func() bool) *bench {
	code := codeOf(holds)
	for _, b := range c.writers {
		if b.code == code {
			return b
		}
	}
	b := &bench{code: code}
	c.writers = append(c.writers, b)
	return b
}

func (b *bench) asleep() int { return b.Len() - b.awake }

// An awaiter is the record of one blocked Await.
type awaiter struct {
	park.Parker
	seat    container.Seat[awaiter]
	bench   *bench
	holds   func() bool
	arrival uint64
	losses  uint8
	awake   bool
	failure any // see keepFailure
	snapshot.Trace
}

// maxLosses is how often a woken waiter may find its condition false again before
// the lock is reserved for it.
const maxLosses = 4

// lookAhead is how many conditions a scan tries for a writer that need not be
// woken, because another is on its way in.
const lookAhead = 4

func newConditions() *conditions { return &conditions{maxAwake: max(2, runtime.GOMAXPROCS(0))} }

func (c *conditions) needsScan() bool {
	return c.readers.asleep() > 0 || slices.ContainsFunc(c.writers, c.canWake)
}

func (c *conditions) canWake(b *bench) bool { return b.asleep() > 0 && b.awake < c.maxAwake }

// scan wakes every reader whose condition holds, and on each bench of writers
// the oldest such.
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
	wanted := 1
	if c.justWoken {
		wanted, c.justWoken = 2, false
	}
	thorough := !slices.ContainsFunc(c.writers, func(b *bench) bool { return b.awake > 0 })
	for _, b := range c.writers {
		if c.canWake(b) {
			c.wakeWriters(b, wanted, thorough)
		}
	}
	if w := c.starving; w != nil {
		if c.starving = nil; c.reserved == nil {
			c.turnstile.Lock()
			c.reserved = w
		}
	}
}

// wakeWriters looks at all of b for the first if it is thorough, and otherwise
// only a little way ahead.
func (c *conditions) wakeWriters(b *bench, wanted int, thorough bool) {
	for at := 0; wanted > 0 && c.canWake(b); wanted, thorough = wanted-1, false {
		limit, before := b.awake+lookAhead, b.awake
		if b.glances++; thorough || b.glances > b.Len() {
			limit, b.glances = math.MaxInt, 0
		}
		if at = c.wakeFirst(b, at, limit) + 1; b.awake == before {
			return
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
	if check.All {
		w.keepFailure()
	}
	b.Set(&w.seat, nil)
	b.awake++
	w.awake = true
	c.stats.Wakeups++
	c.wakeList.Add(w.Waker())
	// One whose context has ended may be queueing at the turnstile already.
	if w.losses == maxLosses && !w.Cancelled() && (c.starving == nil || w.arrival < c.starving.arrival) {
		c.starving = w
	}
	return from + i
}

// keepFailure saves for w a panic that its condition raises on this goroutine. If
// that is a report about the locks that this goroutine holds, w would not meet it.
func (w *awaiter) keepFailure() {
	defer func() {
		if r := recover(); r != nil {
			w.failure = r
		}
	}()
	w.holds()
}

// firstDue drops a panic: the waiter meets it when it evaluates for itself.
func (c *conditions) firstDue(conds []func() bool) int {
	at, ok := c.tryAll(conds)
	if !ok {
		for at = range conds {
			if i, ok := c.tryAll(conds[at : at+1]); !ok || i == 0 {
				return at
			}
		}
		return len(conds)
	}
	return at
}

// tryAll reports false after a panic, and does not know whose it was: keeping
// track would slow the loop by a third.
func (c *conditions) tryAll(conds []func() bool) (at int, ok bool) {
	defer func() {
		if !ok {
			_ = recover()
		}
	}()
	at, gaps := firstTrue(conds)
	c.stats.Evaluations += uint64(min(at+1, len(conds)) - gaps)
	return at, true
}

//go:noinline
func firstTrue(conds []func() bool) (at, gaps int) {
	for i, holds := range conds {
		if holds == nil {
			gaps++
		} else if holds() {
			return i, gaps
		}
	}
	return len(conds), gaps
}

// join seats a waiter, asleep. sleeper unlocks what it holds.
func (c *conditions) join(b *bench, holds func() bool, done <-chan struct{}, sleeper park.Unlocker) *awaiter {
	c.stats.Waits++
	w := c.spare.Get()
	w.bench, w.holds, w.arrival = b, holds, c.stats.Waits
	w.Prepare(sleeper, done)
	b.Add(&w.seat, w, holds)
	if withSite := snapshot.WantsCallSites(); withSite || c.timed {
		w.Begin(withSite)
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
	if f := w.failure; f != nil {
		w.failure = nil
		panic(f)
	}
	// Cancellation wins a tie. A wake-up is not lost: a writer scans as it unlocks.
	if w.Cancellable() {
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
	w.Reset()
	w.holds, w.losses, w.awake, w.Trace = nil, 0, false, snapshot.Trace{}
	c.spare.Put(w)
}

func (c *conditions) snapshot() snapshot.Snapshot {
	c.timed = true
	var all []*awaiter
	for _, b := range append([]*bench{&c.readers}, c.writers...) {
		for i := range b.Values() {
			if w := b.Owner(i); w != nil {
				all = append(all, w)
			}
		}
	}
	slices.SortFunc(all, func(a, b *awaiter) int { return cmp.Compare(a.arrival, b.arrival) })
	s, now := snapshot.Snapshot{Stats: c.stats}, time.Now()
	s.Stats.Waiting = len(all)
	for _, w := range all {
		info := w.Info(now)
		info.Predicate = values.FuncName(codeOf(w.holds))
		info.Values = []string{info.Predicate + " = " + values.OrPanic(func() string { return strconv.FormatBool(w.holds()) })}
		if w.bench == &c.readers {
			info.Predicate += ", to read"
		}
		s.Waiters = append(s.Waiters, info)
	}
	return s
}
