package pool

import (
	"cmp"
	"context"

	"github.com/autosynch/monitors/autosynch"
)

// takeResource leaves nothing in sl for an old Lease to keep alive.
func (sl *slot) takeResource() (r Resource) {
	r, sl.resource = sl.resource, nil
	return r
}

// destroy destroys the resource of sl, which is retired, and then frees the slot.
func (sl *slot) destroy() {
	defer sl.free()
	sl.takeResource().Destroy()
}

// destroyInBackground is destroy in a goroutine of its own, which ends by calling done
// unless that is nil.
func (sl *slot) destroyInBackground(done func(*failure)) {
	inBackground("Destroy", func() error {
		sl.takeResource().Destroy()
		return nil
	}, func(f *failure) {
		sl.free()
		if done != nil {
			done(f)
		}
	})
}

func (sl *slot) free() {
	sl.pool.m.Do(func(s *state) {
		s.move(sl, free)
		s.totals.Destroyed++
		s.update()
	})
}

// A teardown is the calls of Destroy that one method waits for.
type teardown struct {
	ended   int
	failure *failure // the first
}

var teardownEnded = autosynch.Threshold(func(t *teardown) int { return t.ended })

// destroyAll destroys the resources of the retired slots, and raises a panic of Destroy only
// once it has. A background pool destroys them side by side, so that none waits for another.
func (p *Pool) destroyAll(retired []*slot) {
	if !p.background || len(retired) <= 1 {
		eachDespitePanics(retired, (*slot).destroy)
		return
	}
	var m autosynch.Monitor[teardown]
	for _, sl := range retired {
		sl.destroyInBackground(func(f *failure) {
			m.Do(func(t *teardown) {
				t.ended++
				t.failure = cmp.Or(t.failure, f)
			})
		})
	}
	var failed *failure
	_ = m.When(context.Background(), teardownEnded.AtLeast(len(retired)), func(t *teardown) { failed = t.failure })
	if failed != nil {
		_ = failed.raise()
	}
}

// eachDespitePanics calls f for every slot, even if some calls panic.
func eachDespitePanics(slots []*slot, f func(*slot)) {
	next := 0
	defer func() {
		if next < len(slots) {
			eachDespitePanics(slots[next+1:], f)
		}
	}()
	for ; next < len(slots); next++ {
		f(slots[next])
	}
}
