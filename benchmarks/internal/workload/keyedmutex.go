package workload

import (
	"context"
	"sync"

	"github.com/autosynch/monitors/benchmarks/internal/load"
	"github.com/autosynch/monitors/structures"
)

// KeyedMutex has n goroutines, which draw a key for each call.
var KeyedMutex = define(Suite{
	Name: "KeyedMutex", Title: "KeyedMutex", Sizes: structureSizes,
	Loaded: working(), Peers: []string{MapOfMutexes, MapOfChannels},
	Op: "one of 64 keys, locked during the work",
}, driveKeyedMutex, []impl[keyLocker]{
	{Package, bothContexts, func(int) keyLocker { return new(packageKeyLocker) }},
	{MapOfMutexes, plainOnly, func(int) keyLocker { return new(mutexMap) }},
	{MapOfChannels, bothContexts, func(int) keyLocker { return new(channelMap) }},
})

// The peers of KeyedMutex.
const (
	MapOfMutexes  = "MapOfMutexes"
	MapOfChannels = "MapOfChannels"
)

type keyLocker interface {
	hold(ctx context.Context, key int, f func(key int))
}

func driveKeyedMutex(r *load.Run, l keyLocker) {
	const keys = 64
	uses := make([]int, keys)
	team := r.Go(r.N, func(w *load.Worker) {
		use := func(key int) {
			w.EndWait()
			uses[key]++
			w.Work()
		}
		for more := true; more; more = w.Next() {
			w.BeginWait()
			l.hold(w.Ctx, w.Draw(keys), use)
		}
	})
	r.Measure()
	team.Wait()
	r.Expect("uses of the keys", sum(uses), r.Ops())
}

// packageKeyLocker hides Snapshot, since a KeyedMutex keeps no counts.
type packageKeyLocker struct{ keys structures.KeyedMutex[int] }

func (l *packageKeyLocker) hold(ctx context.Context, key int, f func(int)) {
	unlock, err := l.keys.Lock(ctx, key)
	must(err)
	f(key)
	unlock()
}

// A lockMap has a lock L for each key that is held or wanted.
type lockMap[L any] struct {
	mu      sync.Mutex
	entries map[int]*lockEntry[L]
}

type lockEntry[L any] struct {
	lock  L
	users int
}

func (m *lockMap[L]) join(key int, newLock func() L) *lockEntry[L] {
	m.mu.Lock()
	defer m.mu.Unlock()
	e := m.entries[key]
	if e == nil {
		if m.entries == nil {
			m.entries = map[int]*lockEntry[L]{}
		}
		e = &lockEntry[L]{lock: newLock()}
		m.entries[key] = e
	}
	e.users++
	return e
}

func (m *lockMap[L]) leave(key int, e *lockEntry[L]) {
	m.mu.Lock()
	defer m.mu.Unlock()
	e.users--
	if e.users == 0 {
		delete(m.entries, key)
	}
}

type mutexMap struct{ lockMap[sync.Mutex] }

func (m *mutexMap) hold(_ context.Context, key int, f func(int)) {
	e := m.join(key, func() sync.Mutex { return sync.Mutex{} })
	e.lock.Lock()
	f(key)
	e.lock.Unlock()
	m.leave(key, e)
}

type channelMap struct{ lockMap[chan struct{}] }

func (m *channelMap) hold(ctx context.Context, key int, f func(int)) {
	e := m.join(key, func() chan struct{} { return make(chan struct{}, 1) })
	must(send(ctx, e.lock, struct{}{}))
	f(key)
	<-e.lock
	m.leave(key, e)
}
