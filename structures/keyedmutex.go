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
	"github.com/autosynch/monitors/internal/errs"
	"github.com/autosynch/monitors/internal/values"
)

// A KeyedMutex is a mutual exclusion lock for each value of K. Only keys that
// are held or wanted take memory, and a call waits only for calls that name one
// of its own keys.
//
// The zero KeyedMutex is ready to use.
type KeyedMutex[K comparable] struct {
	once     sync.Once
	live     *xsync.MapOf[K, *keyLock[K]]
	idle     sync.Pool // of *keyLock[K]
	lastRank atomic.Uint64
	totals   autosynch.Monitor[autosynch.Stats] // of all keys, as far as counted
}

type keyLock[K comparable] struct {
	held autosynch.Monitor[bool]
	key  K
	// rank is unique and fixed. Everybody locks in order of rank, which rules
	// out deadlock although K has no order.
	rank uint64
	// users counts the calls that hold or want the key. The map's lock for the
	// key protects it.
	users int

	waited  atomic.Bool     // since the lock was last idle
	counted autosynch.Stats // what the totals have of held's; they guard it
}

var keyFree = autosynch.Eq(func(held *bool) bool { return *held }).Is(false)

func (l *keyLock[K]) lock(ctx context.Context) error {
	held := l.held.Enter()
	defer l.held.Exit()
	if err := ctx.Err(); err != nil {
		return err
	}
	if *held {
		l.waited.Store(true)
		if err := l.held.WaitUntil(ctx, keyFree); err != nil {
			return err
		}
	}
	*held = true
	return nil
}

func (l *keyLock[K]) tryLock() (ok bool) {
	l.held.Do(func(held *bool) { ok, *held = !*held, true })
	return ok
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
// Calls of Lock never deadlock with each other, and one for many keys is not
// starved by calls for few, because it keeps the keys it has while it waits for
// the rest. For that reason, do not call Lock while holding a key.
//
// Lock panics if a key is NaN or not comparable. unlock panics if called twice.
func (km *KeyedMutex[K]) Lock(ctx context.Context, keys ...K) (unlock func(), err error) {
	mustBeMapKeys(keys)
	if err := errs.Ended(ctx, "structures"); err != nil {
		return nil, err
	}
	unlock = km.take(keys, func(l *keyLock[K]) bool {
		err = l.lock(ctx)
		return err == nil
	})
	return unlock, err
}

// TryLock is [KeyedMutex.Lock] that does not wait. If any of the keys is held, also
// by a call that is still gathering its own, it holds none and returns nil and
// false. It may be called while holding other keys.
func (km *KeyedMutex[K]) TryLock(keys ...K) (unlock func(), ok bool) {
	mustBeMapKeys(keys)
	unlock = km.take(keys, (*keyLock[K]).tryLock)
	return unlock, unlock != nil
}

// take locks the keys in order of rank. If lock fails, it holds none and returns nil.
func (km *KeyedMutex[K]) take(keys []K, lock func(*keyLock[K]) bool) (unlock func()) {
	h := &holding[K]{owner: km}
	h.locks = h.first[:0]
	for _, key := range keys {
		h.locks = append(h.locks, km.use(key))
	}
	slices.SortFunc(h.locks, func(a, b *keyLock[K]) int { return cmp.Compare(a.rank, b.rank) })
	for ; h.taken < len(h.locks); h.taken++ {
		if !h.repeats(h.taken) && !lock(h.locks[h.taken]) {
			h.release()
			return nil
		}
	}
	return h.release
}

func mustBeMapKeys[K comparable](keys []K) {
	ok := false
	defer func() {
		if !ok {
			_ = recover()
			panic("structures: KeyedMutex key is NaN or not comparable")
		}
	}()
	ok = !slices.ContainsFunc(keys, values.IsNaN[K])
}

// use returns the lock for key, and keeps it in the map until disuse.
func (km *KeyedMutex[K]) use(key K) *keyLock[K] {
	l, _ := km.locks().Compute(key, func(l *keyLock[K], live bool) (_ *keyLock[K], remove bool) {
		if !live {
			if l, _ = km.idle.Get().(*keyLock[K]); l == nil {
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
		if l.users--; l.users == 0 {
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
		now := l.held.Stats()
		all.Waits += now.Waits - l.counted.Waits
		all.Wakeups += now.Wakeups - l.counted.Wakeups
		all.FutileWakeups += now.FutileWakeups - l.counted.FutileWakeups
		all.Cancellations += now.Cancellations - l.counted.Cancellations
		all.Evaluations += now.Evaluations - l.counted.Evaluations
		l.counted = now
	})
}

// A holding is the keys of one call of Lock.
type holding[K comparable] struct {
	owner    *KeyedMutex[K]
	locks    []*keyLock[K] // by rank, with repeats
	first    [1]*keyLock[K]
	taken    int // locks[:taken] are held
	released atomic.Bool
}

func (h *holding[K]) repeats(i int) bool { return i > 0 && h.locks[i] == h.locks[i-1] }

func (h *holding[K]) release() {
	if h.released.Swap(true) {
		panic("structures: KeyedMutex unlocked twice")
	}
	for i, l := range h.locks {
		if i < h.taken && !h.repeats(i) {
			l.held.Do(func(held *bool) { *held = false })
		}
		h.owner.disuse(l)
	}
	h.locks, h.first[0] = nil, nil
}

// Snapshot describes the blocked calls, as [autosynch.Monitor.Snapshot] does,
// one key after another. The counts cover all keys, idle ones too. A call that
// waits for two keys in turn counts as two waits.
func (km *KeyedMutex[K]) Snapshot() (all autosynch.Snapshot) {
	km.locks().Range(func(key K, _ *keyLock[K]) bool {
		l := km.use(key)
		one := l.held.Snapshot()
		km.count(l)
		km.disuse(l)
		for _, w := range one.Waiters {
			w.Predicate, w.Values = "until its key is unlocked", []string{"key = " + values.Format(key)}
			all.Waiters = append(all.Waiters, w)
		}
		return true
	})
	km.totals.Do(func(totals *autosynch.Stats) { all.Stats = *totals })
	all.Stats.Waiting = len(all.Waiters)
	slices.SortStableFunc(all.Waiters, func(a, b autosynch.WaiterInfo) int { return cmp.Compare(b.Waited, a.Waited) })
	return all
}
