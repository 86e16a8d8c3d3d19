package pool

import "github.com/autosynch/monitors/internal/primitive"

// dispose destroys r, which is condemned, and then frees its slot.
func (r *resource[T]) dispose() {
	defer r.pool.freeSlot()
	r.destroy()
}

// disposeInBackground is dispose where no caller is at hand to run it.
func (r *resource[T]) disposeInBackground() {
	primitive.Go(func() {
		runGuarded(func() error {
			r.destroy()
			return nil
		}, func(f *failure) {
			f.logPanic("Destroy")
			r.pool.freeSlot()
		})
	})
}

// destroy leaves nothing for an old Lease to keep alive.
func (r *resource[T]) destroy() {
	var value T
	value, r.value = r.value, value
	r.pool.config.Destroy(value)
}

func (p *Pool[T]) freeSlot() {
	p.m.Do(func(s *state[T]) {
		s.Destroying--
		s.Destroyed++
		s.update()
	})
}

// eachDespitePanics calls f for every item, even if some calls panic.
func eachDespitePanics[T any](items []T, f func(T)) {
	next := 0
	defer func() {
		if next < len(items) {
			eachDespitePanics(items[next+1:], f)
		}
	}()
	for ; next < len(items); next++ {
		f(items[next])
	}
}
