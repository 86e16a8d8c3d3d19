package structures

import (
	"cmp"
	"context"
	"hash/maphash"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/puzpuzpuz/xsync/v3"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/internal/check"
	"github.com/autosynch/monitors/internal/errs"
	"github.com/autosynch/monitors/internal/values"
)

// A KeyedMutex is a reader/writer lock for each value of K. Only keys that
// are held or wanted take memory, and a call waits only for calls that name one
// of its own keys.
//
// Calls get a key in the order in which they begin to wait for it, with one
// exception: a new Lock or TryLock that finds it free may overtake blocked calls of
// Lock, though not for ever. So neither readers nor writers starve. A call for
// several keys waits for one at a time, in no stated order.
//
// Checking mode panics if a goroutine calls RLock for a key that it already holds for
// reading. It cannot see that an unlock function has been passed to another goroutine
// until that goroutine calls it. Once any read lock has been released in that way, the
// KeyedMutex is no longer checked. Write locks are never checked.
//
// The zero KeyedMutex is ready to use.
type KeyedMutex[K comparable] struct {
	checks   check.Auto // remembers that a read lock was released by another goroutine
	once     sync.Once
	live     *xsync.MapOf[K, *keyLock[K]]
	idle     sync.Pool // of *keyLock[K]
	lastRank atomic.Uint64
	totals   autosynch.Monitor[autosynch.Stats] // of all keys, as far as counted
}

func (km *KeyedMutex[K]) locks() *xsync.MapOf[K, *keyLock[K]] {
	km.once.Do(func() {
		// maphash hashes every comparable type as a Go map does, interfaces too.
		seed := maphash.MakeSeed()
		km.live = xsync.NewMapOfWithHasher[K, *keyLock[K]](func(key K, _ uint64) uint64 {
			return maphash.Comparable(seed, key)
		})
	})
	return km.live
}

// Lock waits until it holds all the keys, and returns the function that releases
// them. The keys may be in any order and may repeat. If ctx ends first, Lock
// holds none of them and returns a nil function.
//
// Calls of Lock and RLock never deadlock with each other. A call for many keys is not
// starved by calls for few, because it keeps the keys that it has while it waits for the
// rest. Such a call may be waiting for a key of yours while it holds the one that you want
// next, so do not call Lock or RLock while holding a key.
//
// Lock panics if a key is NaN or not comparable. unlock panics if called twice.
func (km *KeyedMutex[K]) Lock(ctx context.Context, keys ...K) (unlock func(), err error) {
	return km.wait(ctx, keys, writing)
}

// RLock is [KeyedMutex.Lock] for reading: it shares the keys with other readers. It
// waits for every earlier call of Lock, so a reader must not lock its key again.
func (km *KeyedMutex[K]) RLock(ctx context.Context, keys ...K) (unlock func(), err error) {
	return km.wait(ctx, keys, reading)
}

// TryLock is [KeyedMutex.Lock] that does not wait. If any of the keys is held, also
// by a call that is still gathering its own, or a reader waits for it, it holds none
// and returns nil and false. It may be called while holding other keys.
func (km *KeyedMutex[K]) TryLock(keys ...K) (unlock func(), ok bool) { return km.try(keys, writing) }

// TryRLock is [KeyedMutex.RLock] that does not wait. If a writer holds any of the keys
// or waits for it, it holds none and returns nil and false. It may be called while
// holding keys.
func (km *KeyedMutex[K]) TryRLock(keys ...K) (unlock func(), ok bool) { return km.try(keys, reading) }

func (km *KeyedMutex[K]) wait(ctx context.Context, keys []K, mode keyMode) (unlock func(), err error) {
	mustBeMapKeys("KeyedMutex", keys...)
	if err := errs.Ended(ctx, "structures"); err != nil {
		return nil, err
	}
	if check.All && mode == reading && !km.checks.HandedOff() {
		km.mustNotReadAgain(keys)
	}
	unlock = km.take(keys, mode, func(l *keyLock[K]) bool {
		err = l.lock(ctx, mode)
		return err == nil
	})
	return unlock, err
}

// mustNotReadAgain panics if the calling goroutine holds one of the keys for reading. A
// second read lock succeeds in a test, and hangs on the day that a writer comes in between.
func (km *KeyedMutex[K]) mustNotReadAgain(keys []K) {
	for _, key := range keys {
		l := km.use(key)
		defer km.disuse(l)
		if l.hasReaders() {
			l.loans.MustNotHold("key " + values.Format(key) + " of a KeyedMutex")
		}
	}
}

func (km *KeyedMutex[K]) try(keys []K, mode keyMode) (unlock func(), ok bool) {
	mustBeMapKeys("KeyedMutex", keys...)
	unlock = km.take(keys, mode, func(l *keyLock[K]) bool { return l.tryLock(mode) })
	return unlock, unlock != nil
}

// take locks the keys in order of rank. If lock fails, it holds none and returns nil.
func (km *KeyedMutex[K]) take(keys []K, mode keyMode, lock func(*keyLock[K]) bool) (unlock func()) {
	h := &holding[K]{owner: km, mode: mode}
	h.locks = h.first[:0]
	for _, key := range keys {
		h.locks = append(h.locks, heldKey[K]{keyLock: km.use(key)})
	}
	slices.SortFunc(h.locks, func(a, b heldKey[K]) int { return cmp.Compare(a.rank, b.rank) })
	for ; h.taken < len(h.locks); h.taken++ {
		if h.repeats(h.taken) {
			continue
		}
		l := &h.locks[h.taken]
		if !lock(l.keyLock) {
			h.release()
			return nil
		}
		if check.Recording() {
			key := l.key
			l.loan = l.loans.Lend(func() string { return mode.describe(values.Format(key)) })
		}
	}
	return h.release
}

// use returns the lock for key, and keeps it in the map until disuse.
func (km *KeyedMutex[K]) use(key K) *keyLock[K] {
	l, _ := km.locks().Compute(key, func(l *keyLock[K], live bool) (_ *keyLock[K], remove bool) {
		if !live {
			l, _ = km.idle.Get().(*keyLock[K])
			if l == nil {
				l = &keyLock[K]{rank: km.lastRank.Add(1)}
			}
			l.key = key
		}
		l.users++
		return l, false
	})
	return l
}

func (km *KeyedMutex[K]) disuse(l *keyLock[K]) {
	_, live := km.live.Compute(l.key, func(*keyLock[K], bool) (_ *keyLock[K], remove bool) {
		l.users--
		if l.users == 0 {
			var zero K
			l.key = zero
		}
		return l, l.users == 0
	})
	if live {
		return
	}
	if l.waited.Load() {
		l.waited.Store(false)
		km.count(l)
	}
	km.idle.Put(l)
}

// count brings the totals up to date with l.
func (km *KeyedMutex[K]) count(l *keyLock[K]) {
	km.totals.Do(func(all *autosynch.Stats) {
		now := l.m.Stats()
		all.Waits += now.Waits - l.counted.Waits
		all.Wakeups += now.Wakeups - l.counted.Wakeups
		all.FutileWakeups += now.FutileWakeups - l.counted.FutileWakeups
		all.Cancellations += now.Cancellations - l.counted.Cancellations
		all.Evaluations += now.Evaluations - l.counted.Evaluations
		l.counted = now
	})
}

// A holding is the keys of one call.
type holding[K comparable] struct {
	owner    *KeyedMutex[K]
	locks    []heldKey[K] // by rank, with repeats
	first    [1]heldKey[K]
	taken    int // locks[:taken] are held
	mode     keyMode
	released atomic.Bool
}

type heldKey[K comparable] struct {
	loan check.Loan
	*keyLock[K]
}

func (h *holding[K]) repeats(i int) bool { return i > 0 && h.locks[i].keyLock == h.locks[i-1].keyLock }

func (h *holding[K]) release() {
	if h.released.Swap(true) {
		panic("structures: KeyedMutex unlocked twice")
	}
	for i, l := range h.locks {
		if i < h.taken && !h.repeats(i) {
			if check.All && h.mode == reading && !l.loan.IsCallers() {
				h.owner.checks.AllowHandOff()
			}
			l.loans.Return(l.loan)
			l.unlock(h.mode)
		}
		h.owner.disuse(l.keyLock)
	}
	h.locks, h.first[0] = nil, heldKey[K]{}
}

// Snapshot describes the blocked calls, as [autosynch.Monitor.Snapshot] does,
// one key after another. The counts cover all keys, idle ones too. A call that
// waits for two keys in turn counts as two waits. With [autosynch.RecordCallSites]
// or in checking mode, it lists the holders of each key too.
func (km *KeyedMutex[K]) Snapshot() (all autosynch.Snapshot) {
	var lenders []*check.Loans
	km.locks().Range(func(key K, _ *keyLock[K]) bool {
		l := km.use(key)
		lenders = append(lenders, &l.loans)
		one := l.m.Snapshot()
		km.count(l)
		km.disuse(l)
		for _, w := range one.Waiters {
			if len(w.Values) > 0 { // It is not in the line, and has no words of its own.
				w.Predicate = untilUnlocked
			}
			w.Values = []string{"key = " + values.Format(key)}
			all.Waiters = append(all.Waiters, w)
		}
		return true
	})
	km.totals.Do(func(totals *autosynch.Stats) { all.Stats = *totals })
	all.Holders = check.Holders(lenders...)
	all.Stats.Waiting = len(all.Waiters)
	slices.SortStableFunc(all.Waiters, func(a, b autosynch.WaiterInfo) int { return cmp.Compare(b.Waited, a.Waited) })
	return all
}
