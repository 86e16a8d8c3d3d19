// Package cases has small programs on sync.Cond, each with a test that passes
// before the fix and after it. A Wait moves unless its comment says why it is left.
package cases

import (
	"testing"
	"testing/synctest"
)

// A script runs calls side by side, and looks at them once all are at rest.
type script struct{ *testing.T }

func play(t *testing.T, f func(script)) {
	synctest.Test(t, func(t *testing.T) { f(script{t}) })
}

type call chan struct{}

// blocks starts f, which must go to sleep.
func (s script) blocks(f func()) call {
	s.Helper()
	c := make(call)
	go func() { defer close(c); f() }()
	s.asleep(c)
	return c
}

func (c call) isDone() bool {
	synctest.Wait()
	select {
	case <-c:
		return true
	default:
		return false
	}
}

func (s script) asleep(c call) {
	s.Helper()
	if c.isDone() {
		s.Error("the call has returned")
	}
}

func (s script) returned(c call) {
	s.Helper()
	if !c.isDone() {
		s.Fatal("the call is asleep")
	}
}

// wakes requires wait to sleep until wake is called.
func (s script) wakes(wait, wake func()) {
	s.Helper()
	c := s.blocks(wait)
	wake()
	s.returned(c)
}

func (s script) is(got, want any) {
	s.Helper()
	if got != want {
		s.Errorf("got %v, want %v", got, want)
	}
}
