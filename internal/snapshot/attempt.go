package snapshot

import (
	"context"
	"sync"
	"time"

	"github.com/autosynch/monitors/internal/check"
)

// Entering cannot be cancelled, so a snapshot with a deadline is taken by another
// goroutine. There is at most one for each source, however many callers give up.
//
// A caller cannot share a snapshot that is already under way. Say the snapshot has read the
// state but not yet returned, and then a goroutine starts a wait and asks for a snapshot:
// the one under way would not show that wait. So all who ask meanwhile share the next
// snapshot, and nobody waits for more than two.
var sources = struct {
	sync.Mutex
	busy map[any]any // each a *source[T]
}{busy: make(map[any]any)}

// A source is a monitor or other value of which a snapshot is under way. The mutex of
// sources protects it.
type source[T any] struct {
	key       any
	take      func() T
	began     time.Time       // of the present attempt
	goroutine check.Goroutine // which makes it; known only under the build tag
	next      *Attempt[T]     // nil unless somebody has asked since
}

// An Attempt is one call of a function that takes a snapshot.
type Attempt[T any] struct {
	// These may be read once Wait has returned nil, by all who share the attempt.
	Result   T
	Returned bool // if not, the function panicked or called runtime.Goexit
	Panic    any

	source *source[T]
	askers int // who have not given up; protected as source is
	done   chan struct{}
}

// Held describes a source that has not answered.
type Held struct {
	For     time.Duration
	Holders []string // of the lock that the snapshot is blocked on, as far as they are known
}

// Ask returns an attempt that begins no earlier than this call. key identifies the
// source, and every call with one key must pass an equivalent take.
func Ask[K comparable, T any](key K, take func() T) *Attempt[T] {
	sources.Lock()
	defer sources.Unlock()
	s, busy := sources.busy[key].(*source[T])
	if !busy {
		s = &source[T]{key: key, take: take}
		sources.busy[key] = s
	}
	if s.next == nil {
		s.next = &Attempt[T]{source: s, done: make(chan struct{})}
	}
	a := s.next
	a.askers++
	if !busy {
		s.startNext()
	}
	return a
}

// startNext is called with sources locked, and no attempt under way.
func (s *source[T]) startNext() {
	a := s.next
	if a == nil {
		delete(sources.busy, s.key)
		return
	}
	s.next, s.began = nil, time.Now()
	go a.run()
}

func (a *Attempt[T]) run() {
	defer func() {
		a.Panic = recover()
		sources.Lock()
		defer sources.Unlock()
		close(a.done)
		a.source.startNext()
	}()
	if check.All {
		sources.Lock()
		a.source.goroutine = check.Self()
		sources.Unlock()
	}
	a.Result = a.source.take()
	a.Returned = true
}

// Wait returns nil once a is over, even if ctx is done too. It may be called once
// for each Ask. An attempt that all have given up on before it began is dropped.
func (a *Attempt[T]) Wait(ctx context.Context) *Held {
	select {
	case <-a.done:
	case <-ctx.Done():
	}
	sources.Lock()
	defer sources.Unlock()
	select {
	case <-a.done:
		return nil
	default:
	}
	s := a.source
	a.askers--
	if a.askers == 0 && s.next == a {
		s.next = nil
	}
	return &Held{For: time.Since(s.began), Holders: check.Blockers(s.goroutine)}
}
