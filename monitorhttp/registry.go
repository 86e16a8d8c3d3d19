package monitorhttp

import (
	"cmp"
	"context"
	"maps"
	"runtime"
	"slices"
	"sync"
	"time"
	"weak"

	"github.com/autosynch/monitors/autosynch"
)

// timeout is how long a request waits for all snapshots together.
const timeout = 500 * time.Millisecond

var registry = struct {
	sync.Mutex
	probes map[*probe]uint64 // with the order of registration
	added  uint64
}{probes: make(map[*probe]uint64)}

// Register shows m under name, until unregister is called or m is garbage
// collected. m is an [autosynch.Monitor], a ready-made type, or anything else
// with such a Snapshot method. It may point to a package-level variable or to a
// field. Names need not be unique. Calling unregister again does nothing.
//
// Register does not keep m alive, except while a call of its Snapshot method is under
// way. It starts the first such call in another goroutine, because a monitor measures
// how long its waiters wait only from its first snapshot on. So m must be ready for use,
// but the caller may be inside it.
//
// Register panics if name is empty or m is nil.
func Register[T any, P interface {
	*T
	Snapshot() autosynch.Snapshot
}](name string, m P) (unregister func()) {
	if name == "" {
		panic("monitorhttp: Register with an empty name")
	}
	if m == nil {
		panic("monitorhttp: Register of a nil pointer")
	}
	target := weak.Make((*T)(m))
	p := &probe{name: name, snapshot: func() (s autosynch.Snapshot, alive bool) {
		if m := P(target.Value()); m != nil {
			return m.Snapshot(), true
		}
		return s, false
	}}
	add(p)
	cleanup := runtime.AddCleanup((*T)(m), remove, p)
	p.ask()
	return func() {
		cleanup.Stop()
		remove(p)
	}
}

func add(p *probe) {
	registry.Lock()
	defer registry.Unlock()
	registry.added++
	registry.probes[p] = registry.added
}

func remove(p *probe) {
	registry.Lock()
	defer registry.Unlock()
	delete(registry.probes, p)
}

func registered() []*probe {
	registry.Lock()
	defer registry.Unlock()
	return slices.SortedFunc(maps.Keys(registry.probes), func(a, b *probe) int {
		return cmp.Or(cmp.Compare(a.name, b.name), cmp.Compare(registry.probes[a], registry.probes[b]))
	})
}

// collect asks all monitors before it waits for any, so that a held one delays
// no other.
func collect(ctx context.Context) []report {
	probes := registered()
	attempts := make([]*attempt, len(probes))
	for i, p := range probes {
		attempts[i] = p.ask()
	}
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	reports := make([]report, 0, len(probes))
	for i, p := range probes {
		if r, alive := p.await(ctx, attempts[i]); alive {
			reports = append(reports, r)
		}
	}
	return reports
}
