package structures

import (
	"context"
	"log"
	"runtime/debug"

	"github.com/autosynch/monitors/internal/primitive"
)

// provide starts to make what the line lacks, as far as there is room, in a pool
// from NewPoolWith. It follows every change that adds demand or room.
func (s *stock[T]) provide() {
	if s.background {
		s.startCreating()
	}
}

func (s *stock[T]) startCreating() {
	if s.closed || s.failure != nil { // Callers are about to leave.
		return
	}
	// What was started for a caller that has left covers no later one. Otherwise
	// one Create that hangs would hold up each caller in turn, with room to spare.
	lacking := max(s.wanted-s.Idle, 0)
	for s.covered = min(s.covered, lacking); s.covered < lacking && s.room() > 0; s.covered++ {
		ctx, cancel := context.WithCancel(context.WithoutCancel(s.firstUncovered().ctx))
		place, generation, p := s.interrupts.Join(cancel), s.generation, s.pool
		s.Creating++
		primitive.Go(func() {
			var r *resource[T]
			runGuarded(func() (err error) {
				r, err = p.newResource(ctx)
				return err
			}, func(f *poolFailure) {
				p.m.Do(func(s *stock[T]) {
					s.interrupts.Leave(place)
					s.receive(r, f, generation)
				})
				f.logLostPanic("Create")
			})
		})
	}
}

// firstUncovered returns the oldest claim that the idle resources and those that
// are coming do not meet. There must be one.
func (s *stock[T]) firstUncovered() *poolClaim[T] {
	supply := s.Idle + s.covered
	if last := s.line.Tail.Owner; supply >= s.wanted-len(last.leases) {
		return last
	}
	for at := s.line.Head; ; at = at.Next {
		if supply -= len(at.Owner.leases); supply < 0 {
			return at.Owner
		}
	}
}

// receive takes in the outcome of a background Create: r, or else f.
func (s *stock[T]) receive(r *resource[T], f *poolFailure, generation uint64) {
	now := s.checkTime()
	wanted := generation == s.generation
	if wanted && s.covered > 0 {
		s.covered--
	}
	if f != nil {
		s.Creating--
		s.Failures++
		if wanted && s.Waiting > 0 {
			s.failure = f
		}
	} else if s.adopt(r, generation, now); !s.shelve(r, now) {
		s.disposeInBackground(r)
	}
	s.provide()
}

// disposeInBackground condemns r where no caller is at hand to destroy it.
func (s *stock[T]) disposeInBackground(r *resource[T]) {
	s.condemn(r)
	primitive.Go(func() {
		runGuarded(func() error {
			r.destroy()
			return nil
		}, func(f *poolFailure) {
			f.logLostPanic("Destroy")
			r.pool.freeSlot()
		})
	})
}

// A poolFailure is the error or the panic of a user's function in the background.
type poolFailure struct {
	err       error
	panicked  any
	stack     []byte
	delivered bool // to a caller, by the stay in the monitor that offered it
}

// runGuarded calls f, and then finish however f ended, with nil if it succeeded.
func runGuarded(f func() error, finish func(*poolFailure)) {
	var failure *poolFailure
	returned := false
	defer func() {
		if !returned {
			failure = &poolFailure{panicked: recover(), stack: debug.Stack()}
			if failure.panicked == nil {
				failure.panicked = "structures: a pool's function called runtime.Goexit or panic(nil)"
			}
		}
		finish(failure)
	}()
	if err := f(); err != nil {
		failure = &poolFailure{err: err}
	}
	returned = true
}

// raise returns the error, or repeats the panic.
func (f *poolFailure) raise() error {
	if f.panicked != nil {
		panic(f.panicked)
	}
	return f.err
}

// logLostPanic reports a panic that no caller will raise. To let it end the program
// would make a crash depend on whether a caller had just given up. f may be nil.
func (f *poolFailure) logLostPanic(function string) {
	if f != nil && f.panicked != nil && !f.delivered {
		log.Printf("structures: panic in a pool's %s: %v\n%s", function, f.panicked, f.stack)
	}
}
