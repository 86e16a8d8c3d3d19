package cond

import (
	"context"
	"sync"
	"sync/atomic"
	"time"
)

type stream struct {
	mu, other sync.Mutex
	cond      sync.Cond
	window    int
	polls     int
	deadline  time.Time
	body      interface{ Len() int }
	once      sync.Once
	aborted   chan struct{} // closed without the lock
	ended     chan struct{} // closed with it
	values    chan int
	stopped   atomic.Bool  // set without the lock
	size      atomic.Int64 // changed with it
}

func (s *stream) init() { s.cond.L = &s.mu }

func (s *stream) abort() {
	s.mu.Lock()
	s.mu.Unlock()
	close(s.aborted)
	s.stopped.Store(true)
	s.cond.Broadcast()
}

func (s *stream) end() {
	s.mu.Lock()
	if s.window < 0 {
		s.mu.Unlock()
		return
	}
	if s.window > 0 {
		s.mu.Unlock()
		time.Sleep(time.Second)
		s.mu.Lock()
	}
	s.endLocked()
	s.size.Add(1)
	s.values <- 1
	s.cond.Broadcast()
	s.mu.Unlock()
}

func (s *stream) endLocked() { s.once.Do(func() { close(s.ended) }) }
func (s *stream) poll() bool { s.polls++; return s.window > 0 }

func (s *stream) sum() (n int) {
	for range 2 {
		n += s.window
	}
	return n
}

func (s *stream) paused() bool {
	s.other.Lock()
	defer s.other.Unlock()
	return s.polls > 0
}

func (s *stream) channels() {
	for s.window == 0 {
		select {
		case <-s.aborted:
			return
		default:
		}
		s.cond.Wait() // want `^needs thought(?s).*case <-s.aborted:\s+return true\s+default:\s+}\s+return false.*<-s.aborted reads a channel that line \d+ may change without the lock: call s.mu.Recheck`
	}
	for {
		select {
		case <-s.ended:
			return
		default:
			s.cond.Wait() // want `^by rote(?s).*case <-s.ended:`
		}
	}
}

func (s *stream) moreChannels(ctx context.Context, given chan struct{}) int {
	for {
		select {
		case v := <-s.values:
			return v
		case <-ctx.Done():
			return 0
		case <-given:
			return 0
		default:
		}
		s.cond.Wait() // want `(?s)<-s.values takes a value.*pass that to AwaitContext.*<-given reads a channel that is changed elsewhere`
	}
}

func (s *stream) others() {
	for !s.stopped.Load() {
		s.cond.Wait() // want `^needs thought(?s).*reads an atomic that line \d+ may change without the lock`
	}
	for s.size.Load() == 0 || s.sum() == 0 {
		s.cond.Wait() // want `^by rote.*\s+.*\)$`
	}
	for time.Now().Before(s.deadline) {
		s.cond.Wait() // want `^needs thought(?s).*time.Now\(\) reads the clock`
	}
	for !s.poll() {
		s.cond.Wait() // want `^needs thought(?s).*the condition writes s.polls`
	}
	for !s.stopped.CompareAndSwap(false, true) {
		s.cond.Wait() // want `^needs thought(?s).*the condition writes s.stopped`
	}
	for s.paused() {
		s.cond.Wait() // want `^needs thought(?s).*the condition calls s.other.Lock`
	}
	for s.body.Len() == 0 {
		s.cond.Wait() // want `^by rote(?s).*s.body.Len is not followed`
	}
}
