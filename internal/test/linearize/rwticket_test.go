package linearize_test

import (
	"context"
	"testing"
	"time"

	"github.com/autosynch/monitors/internal/test/linearize"
	"github.com/autosynch/monitors/rwticket"
)

type lockState struct {
	lockHolders
	now    int // when the last acquisition ended
	newest int // when the last one to be admitted began
}

type lockHolders struct{ writers, readers int }

// lockModel specifies a reader/writer lock. A Try method may be refused because
// others wait, which the model does not see. A "probe" is a TryLock with nobody
// waiting.
//
// An acquisition has the times at which it began and ended in N and Most. The
// bubble's clock moves only when every call has queued or returned, so one that
// began earlier must be admitted, or give up, before one that began later is let in.
var lockModel = linearize.Model[lockState, op]{Step: func(s lockState, o op) (lockState, bool) {
	change := map[string]lockHolders{
		"lock": {1, 0}, "probe": {1, 0}, "unlock": {-1, 0}, "downgrade": {-1, 1}, "rlock": {0, 1}, "runlock": {0, -1},
	}[o.Name]
	if change.writers+change.readers > 0 {
		if o.Most < s.now || o.N < s.newest {
			return s, false
		}
		s.now = o.Most
		if o.Outcome == done {
			s.newest = o.N
		}
	}
	if o.Outcome != done {
		return s, o.Outcome == cancelled || o.Outcome == refused && (o.Name != "probe" || s.lockHolders != lockHolders{})
	}
	s.writers += change.writers
	s.readers += change.readers
	return s, s.lockHolders == lockHolders{writers: 1} || s.writers == 0 && s.readers >= 0
}}

func TestLockModelRejectsWrongHistories(t *testing.T) {
	did := func(names ...string) (ops []op) {
		for _, name := range names {
			ops = append(ops, op{Name: name, Outcome: done})
		}
		return ops
	}
	rejectsLast(t, lockModel, map[string][]op{
		"two writers":            did("lock", "lock"),
		"reader beside a writer": did("lock", "rlock"),
		"writer beside a reader": did("rlock", "rlock", "runlock", "lock"),
		"writer in a downgrade":  did("lock", "downgrade", "lock"),
		"cancelled, yet held":    {{Name: "rlock", Outcome: cancelled}, {Name: "probe", Outcome: refused}},
		"reader overtaken":       {{Name: "rlock", N: 2, Most: 2, Outcome: done}, {Name: "rlock", N: 1, Most: 3, Outcome: done}},
		"quitter overtaken":      {{Name: "rlock", N: 2, Most: 2, Outcome: done}, {Name: "lock", N: 1, Most: 3, Outcome: cancelled}},
	})
}

func lockSubject() subject {
	rw, epoch := new(rwticket.RWMutex), time.Now()
	acquire := func(c client, name string, try func() bool, wait func(context.Context) error) bool {
		if wait == nil || c.IntN(4) == 0 {
			wait = func(context.Context) error { return tried(try()) }
		}
		return c.call(func(ctx context.Context) op {
			o := op{Name: name, N: int(time.Since(epoch))}.ending(wait(ctx))
			o.Most = int(time.Since(epoch))
			return o
		}).Outcome == done
	}
	step := func(c client) {
		switch choice := c.IntN(4); {
		case choice == 0 && acquire(c, "lock", rw.TryLock, rw.LockContext):
			c.do("unlock", 0, rw.Unlock)
		case choice == 1 && acquire(c, "lock", rw.TryLock, rw.LockContext):
			c.do("downgrade", 0, rw.Downgrade)
			c.do("runlock", 0, rw.RUnlock)
		case acquire(c, "rlock", rw.TryRLock, rw.RLockContext):
			c.do("runlock", 0, rw.RUnlock)
		}
	}
	return subject{step, func(c client) { acquire(c, "probe", rw.TryLock, nil) }}
}

func TestRWMutex(t *testing.T) { check(t, lockModel, lockSubject, done, refused, cancelled) }
