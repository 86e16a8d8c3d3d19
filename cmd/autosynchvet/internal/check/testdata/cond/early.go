package cond

import (
	"context"
	"runtime/pprof"
	"sync"
)

// Each count of a store is changed in one way.
type store struct {
	mu    sync.Mutex
	cond  sync.Cond
	grant interface{ Done() }
	tidy  bool

	plain, inLiteral, inHelper, underHelper, woken, deferred int // early

	prompt, noWork, away, weighed, fresh, unrelated int
	phase                                           string
}

func (s *store) init() { s.cond.L = &s.mu }

func (s *store) wake() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.cond.Broadcast()
}

func (s *store) locked(f func()) {
	s.mu.Lock()
	defer s.mu.Unlock()
	f()
}

func (s *store) finishPlain() {
	s.mu.Lock()
	s.plain--
	s.mu.Unlock()
	s.grant.Done()
	s.mu.Lock()
	s.cond.Broadcast()
	s.mu.Unlock()
}

func (s *store) finishInLiteral(ctx context.Context) {
	pprof.Do(ctx, pprof.Labels(), func(context.Context) {
		func() {
			s.mu.Lock()
			defer s.mu.Unlock()
			s.inLiteral--
		}()
		s.grant.Done()
		s.mu.Lock()
		defer s.mu.Unlock()
		s.inLiteral++
		s.cond.Broadcast()
	})
}

func (s *store) lowerLocked() { s.inHelper-- }

func (s *store) lower() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.lowerLocked()
}

func (s *store) finishInHelper() {
	s.lower()
	s.grant.Done()
	s.cond.Broadcast()
}

func (s *store) finishUnderHelper() {
	s.locked(func() { s.underHelper-- })
	s.grant.Done()
	s.cond.Broadcast()
}

func (s *store) finishWoken() {
	s.cond.L.Lock()
	s.woken = 0
	s.cond.L.Unlock()
	s.grant.Done()
	s.wake()
}

func (s *store) finishDeferred(done chan<- bool) {
	defer s.cond.Broadcast()
	s.mu.Lock()
	s.deferred -= 2
	s.mu.Unlock()
	done <- true
}

func (s *store) waitsTooBriefly() {
	for s.plain > 0 {
		s.cond.Wait() // want `^needs thought(?s).*early wake: line 38 changes s.plain and line 39 unlocks, but the signal is at line 42, after the work at line 40;`
	}
	for s.inLiteral != 0 {
		s.cond.Wait() // want `early wake: .* s.inLiteral`
	}
	for !s.idle() {
		s.cond.Wait() // want `early wake: .* s.inHelper`
	}
	for 0 < s.underHelper {
		s.cond.Wait() // want `early wake: .* s.underHelper`
	}
	for {
		if n := s.woken; n == 0 {
			break
		}
		s.cond.Wait() // want `early wake: .* s.woken`
	}
	for s.deferred > 0 {
		s.cond.Wait() // want `early wake: .* s.deferred`
	}
}

func (s *store) idle() bool { return s.inHelper == 0 }

func (s *store) signalsInTime() {
	s.fresh = 0 // Nobody can be waiting yet.
	s.mu.Lock()
	s.prompt--
	s.cond.Broadcast()
	s.weighed--
	if s.weighed == 0 {
		s.cond.Broadcast()
	}
	s.away++
	s.phase = "running"
	s.mu.Unlock()
	s.grant.Done()
	s.mu.Lock()
	s.away--
	s.phase = "done"
	s.noWork--
	s.mu.Unlock()
	s.cond.Broadcast()
}

func (s *store) signalsForAnotherReason() {
	s.mu.Lock()
	s.unrelated--
	s.mu.Unlock()
	s.grant.Done()
	s.tidyUp()
}

func (s *store) tidyUp() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.tidy = true
	s.cond.Broadcast()
}

func (s *store) waitsLongEnough() {
	for s.prompt+s.noWork+s.away+s.weighed+s.fresh+s.unrelated > 0 || s.phase != "done" {
		s.cond.Wait() // want `^by rote.*\s+.*\)$`
	}
}
