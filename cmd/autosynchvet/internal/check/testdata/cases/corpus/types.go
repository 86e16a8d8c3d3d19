// Package corpus is code as a user might write it, one case to a function. The
// cases are in the files named wrong_* and right_*. A comment that starts with
// "Missed" marks a mistake that the analyzer does not report.
package corpus

import (
	"context"
	"errors"
	"maps"
	"sync/atomic"
	"time"

	"github.com/autosynch/monitors/autosynch"
)

var errClosed = errors.New("closed")

type jobs struct {
	pending  []string
	owners   map[string]int
	routes   map[string]string // replaced, never changed
	running  int
	closed   bool
	deadline time.Time
	done     atomic.Int64
}

func (s *jobs) expired() bool { return time.Now().After(s.deadline) }
func (s *jobs) expire()       { s.closed = true }
func (s *jobs) reset()        { s.owners = make(map[string]int) }
func (s *jobs) pop() string {
	job := s.pending[0]
	s.pending = s.pending[1:]
	s.owners[job]++
	return job
}

type predicate = autosynch.Predicate[jobs]

var (
	pending  = autosynch.Threshold(func(s *jobs) int { return len(s.pending) })
	hasWork  = pending.Above(0)
	idle     = autosynch.Func(func(s *jobs) bool { return s.running == 0 })
	draining atomic.Bool
)

type scheduler struct {
	m        autosynch.Monitor[jobs]
	ctx      context.Context
	quit     chan struct{}
	stopping atomic.Bool
	hooks    []func()
	ready    predicate
}

func (q *scheduler) onClose(hook func())                 { q.hooks = append(q.hooks, hook) }
func (q *scheduler) size() (n int)                       { q.m.Do(func(s *jobs) { n = len(s.pending) }); return n }
func (q *scheduler) awaitIdle(ctx context.Context) error { return q.m.WaitUntil(ctx, idle) }

type ticket struct {
	q   *scheduler
	job string
}

func (t *ticket) Serve(s *jobs)    { t.job = s.pop() }
func (t *ticket) Withdraw(s *jobs) { s.running-- }

func retry(f func() error) error {
	if f() == nil {
		return nil
	}
	return f()
}

func process(string) error { return nil }

// A pipe has no Recheck anywhere.
type pipe struct {
	mu       autosynch.Mutex
	buf      []byte
	err      error
	polls    int
	timedOut bool
	streams  map[int]string
	deadline time.Time
	done     chan struct{} // closed without the lock
	aborted  atomic.Bool   // set without the lock
	flushed  chan struct{} // closed under the lock
	size     atomic.Int64  // changed under the lock
}

func (p *pipe) abort()         { p.aborted.Store(true); close(p.done) }
func (p *pipe) readable() bool { return len(p.buf) > 0 || p.err != nil }
func (p *pipe) awaitData()     { p.mu.Await(p.readable) }
func (p *pipe) timeOut()       { p.timedOut = true }
func (p *pipe) grow()          { p.size.Add(1) }

func (p *pipe) length() int {
	p.mu.Lock()
	defer p.mu.Unlock()
	return len(p.buf)
}

func (p *pipe) flush() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.grow()
	delete(p.streams, 0)
	close(p.flushed)
}

func isClosed(ch <-chan struct{}) bool {
	select {
	case <-ch:
		return true
	default:
		return false
	}
}

// A conn announces its changes with Recheck.
type conn struct {
	mu       autosynch.Mutex
	window   int
	deadline time.Time
	done     chan struct{}
	aborted  atomic.Bool
}

func (c *conn) wake()  { c.mu.Recheck() }
func (c *conn) abort() { c.aborted.Store(true); close(c.done); c.wake() }

type cache struct {
	mu      autosynch.RWMutex
	version int
	entries map[string]string
}

func (c *cache) put(key, value string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.entries[key] = value
}

func (c *cache) clone() map[string]string {
	c.mu.RLock()
	defer c.mu.RUnlock()
	return maps.Clone(c.entries)
}
