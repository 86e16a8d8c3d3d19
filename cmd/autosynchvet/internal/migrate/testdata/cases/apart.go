package cases

import (
	"sync"
	"sync/atomic"
)

// A node has an atomic for each way to change one while its own write lock is free.
type node struct {
	mu          sync.RWMutex
	cond        sync.Cond
	root, child *node
	given       *atomic.Bool

	stopped, bound, peeked atomic.Bool
}

func newNode(given *atomic.Bool) *node {
	n := &node{given: given}
	n.cond.L = &n.mu
	return n
}

func (n *node) wake() {
	n.mu.Lock()
	defer n.mu.Unlock()
	n.cond.Broadcast()
}

func (n *node) stop() {
	n.mu.Lock()
	n.stopped.Store(true)
	n.cond.Broadcast()
	n.mu.Unlock()
	n.child.wake()
}

func (n *node) setBound() {
	set := n.bound.Store
	set(true)
	n.wake()
}

func (n *node) peek() {
	n.mu.RLock()
	defer n.mu.RUnlock()
}

func (n *node) setPeeked() {
	n.mu.RLock()
	defer n.mu.RUnlock()
	n.root.peek()
	n.peeked.Store(true)
	n.cond.Broadcast()
}

func (n *node) wait() {
	n.mu.Lock()
	defer n.mu.Unlock()
	for !n.root.stopped.Load() {
		n.cond.Wait() // left: may change under another lock
	}
	for !n.bound.Load() {
		n.cond.Wait() // left: other code can change the atomic n.bound
	}
	for !n.given.Load() {
		n.cond.Wait() // left: other code can change the atomic n.given
	}
	for !n.peeked.Load() {
		n.cond.Wait() // left: without the write lock
	}
}

// A twin's mutex is a copy of the one that its Cond is on.
type twin struct {
	mu    sync.Mutex
	cond  *sync.Cond
	ready atomic.Bool
}

func newTwin() *twin {
	mu := sync.Mutex{}
	return &twin{mu: mu, cond: sync.NewCond(&mu)}
}

func (t *twin) open() {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.ready.Store(true)
	t.cond.Broadcast()
}

func (t *twin) wait() {
	t.cond.L.Lock()
	defer t.cond.L.Unlock()
	for !t.ready.Load() {
		t.cond.Wait() // left: copies the mutex
	}
}

// A handle is passed by value, so only its Cond knows the mutex.
type handle struct {
	mu   sync.Mutex
	cond *sync.Cond
	keys map[int]bool
}

func newHandle() *handle {
	h := &handle{keys: make(map[int]bool)}
	h.cond = sync.NewCond(&h.mu)
	return h
}

func (h handle) add() {
	h.cond.L.Lock()
	defer h.cond.L.Unlock()
	h.keys[0] = true
	h.cond.Broadcast()
}

func (h handle) wait() {
	h.cond.L.Lock()
	defer h.cond.L.Unlock()
	for !h.keys[0] {
		h.cond.Wait() // left: has no name here
	}
}

// A loan is given back before its last use, which only reads, and signalled after that.
type loan struct {
	mu           sync.Mutex
	cond         sync.Cond
	data         []byte
	busy         atomic.Bool
	read, polled bool
}

func (l *loan) giveBack() byte {
	l.mu.Lock()
	l.read = true
	l.mu.Unlock()
	last := l.data[0]
	l.cond.Broadcast()
	return last
}

func (l *loan) poll() {
	l.mu.Lock()
	l.polled = true
	l.mu.Unlock()
	for l.busy.Load() {
	}
	l.cond.Broadcast()
}

func (l *loan) reuse() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.cond.L = &l.mu
	for !l.read {
		l.cond.Wait() // left: other work before any signal
	}
	l.data[0] = 0
	for !l.polled {
		l.cond.Wait() // left: other work before any signal
	}
}
