package cases

import (
	"bytes"
	"container/heap"
	"container/list"
	"context"
	"sync"
	"sync/atomic"
	"time"
)

type ints []int

func (h ints) Len() int           { return len(h) }
func (h ints) Less(i, j int) bool { return h[i] < h[j] }
func (h ints) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *ints) Push(v any)        { *h = append(*h, v.(int)) }
func (h *ints) Pop() (v any)      { v, *h = (*h)[len(*h)-1], (*h)[:len(*h)-1]; return v }

type counter struct{ n int }

func (c *counter) add()        { c.n++ }
func (c *counter) isSet() bool { return c.n > 0 }

type sink interface {
	Len() int
	WriteByte(byte) error
}

// A holder has things whose reading is known to be harmless.
type holder struct {
	mu           sync.Mutex
	cond         sync.Cond
	buffer       bytes.Buffer
	list         *list.List
	heap         ints
	sink         sink
	guarded      atomic.Bool
	filled, seen counter
}

func newHolder() *holder {
	h := &holder{list: list.New(), sink: new(bytes.Buffer)}
	h.cond = sync.Cond{L: &h.mu}
	return h
}

func (h *holder) open() {
	h.seen.add() // It is not the counter that is awaited.
	h.mu.Lock()
	defer h.mu.Unlock()
	h.buffer.WriteByte(1)
	h.list.PushBack(1)
	heap.Push(&h.heap, 1)
	h.sink.WriteByte(1)
	h.guarded.Store(true)
	h.filled.add()
	h.cond.Broadcast()
}

// tidy fills nothing, so it need not signal.
func (h *holder) tidy() {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.list.Init()
	heap.Init(&h.heap)
}

func (h *holder) wait() {
	h.mu.Lock()
	defer h.mu.Unlock()
	for h.buffer.Len() == 0 || h.list.Len() == 0 || h.heap.Len() == 0 || !h.guarded.Load() || !h.filled.isSet() {
		h.cond.Wait()
	}
	for h.sink.Len() == 0 {
		h.cond.Wait() // assumes: h.sink.Len only reads
	}
	h.buffer.Reset()
	h.list.Remove(h.list.Front())
	heap.Pop(&h.heap)
}

type taker interface{ TryTake() bool }

// A consumer's tests change something, or read what changes unannounced.
type consumer struct {
	mu, other sync.Mutex
	cond      *sync.Cond
	buffer    bytes.Buffer
	claims    sync.Map
	source    taker
	polls, n  int
	tokens    ints
	stopped   atomic.Bool
	done      chan struct{}
	deadline  time.Time
	racy      bool
}

func newConsumer() *consumer {
	c := &consumer{done: make(chan struct{})}
	c.cond = sync.NewCond(&c.mu)
	return c
}

func (c *consumer) write() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.buffer.WriteByte(7)
	c.n++
	c.cond.Broadcast()
}

func (c *consumer) read() byte {
	c.mu.Lock()
	defer c.mu.Unlock()
	p := make([]byte, 1)
	for {
		n, _ := c.buffer.Read(p)
		if n > 0 {
			return p[0]
		}
		c.cond.Wait() // left: calls c.buffer.Read
	}
}

func (c *consumer) stop() {
	c.stopped.Store(true)
	c.cond.Broadcast()
}

func (c *consumer) awaitStop() {
	c.mu.Lock()
	defer c.mu.Unlock()
	for !c.stopped.Load() {
		c.cond.Wait() // left: without the write lock
	}
}

func (c *consumer) setRacy() {
	c.other.Lock()
	defer c.other.Unlock()
	c.racy = true
	c.cond.Broadcast()
}

func (c *consumer) poll() bool { c.polls++; return c.n > 0 }

func (c *consumer) others(ctx context.Context, ready func() bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for {
		if _, loaded := c.claims.LoadOrStore(1, 1); !loaded {
			break
		}
		c.cond.Wait() // left: calls c.claims.LoadOrStore
	}
	for !c.other.TryLock() {
		c.cond.Wait() // left: calls c.other.TryLock
	}
	for !c.source.TryTake() {
		c.cond.Wait() // left: a method of an interface
	}
	for !c.poll() {
		c.cond.Wait() // left: changes c.polls
	}
	for heap.Pop(&c.tokens) == nil {
		c.cond.Wait() // left: calls heap.Pop
	}
	for !ready() {
		c.cond.Wait() // left: cannot be followed
	}
	for ctx.Err() == nil {
		c.cond.Wait() // left: reads a context
	}
	for time.Now().Before(c.deadline) {
		c.cond.Wait() // left: reads the clock
	}
	for c.n == 0 {
		select {
		case <-c.done:
			return
		default:
		}
		c.cond.Wait() // left: uses a channel
	}
	for !c.racy {
		c.cond.Wait() // left: without the write lock
	}
}

// A shared is changed by readers, whose unlock evaluates no conditions.
type shared struct {
	mu    sync.RWMutex
	cond  sync.Cond
	ready atomic.Bool
}

func newShared() *shared {
	s := new(shared)
	s.cond.L = &s.mu
	return s
}

func (s *shared) open() {
	s.mu.RLock()
	defer s.mu.RUnlock()
	s.ready.Store(true)
	s.cond.Broadcast()
}

func (s *shared) wait() {
	s.mu.Lock()
	defer s.mu.Unlock()
	for !s.ready.Load() {
		s.cond.Wait() // left: without the write lock
	}
}

// A stopper's atomic is set without the lock, by the function that made it.
type stopper struct {
	mu      sync.Mutex
	cond    sync.Cond
	stopped atomic.Bool
}

func newStopper() *stopper {
	s := new(stopper)
	s.cond.L = &s.mu
	return s
}

func (s *stopper) wait() {
	s.mu.Lock()
	defer s.mu.Unlock()
	for !s.stopped.Load() {
		s.cond.Wait() // left: without the lock
	}
}

func startAndStop(start func(func())) {
	s := newStopper()
	start(s.wait)
	s.stopped.Store(true)
	s.mu.Lock()
	s.cond.Broadcast()
	s.mu.Unlock()
}
