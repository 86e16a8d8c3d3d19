package cases

import "sync"

// An odd has loops that mean more than "until this holds".
type odd struct {
	mu         sync.Mutex
	cond       sync.Cond
	n, waiters int
	paused     bool
	next       *odd
}

func newOdd() *odd {
	o := new(odd)
	o.cond.L = &o.mu
	return o
}

func (o *odd) add() {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.n++
	o.paused = !o.paused
	o.cond.Broadcast()
}

func (o *odd) continues() {
	for {
		o.cond.Wait() // left: does more than test
		if o.n == 0 {
			continue
		}
		return
	}
}

func (o *odd) continuesAfterATest() {
	for o.n == 0 {
		o.cond.Wait() // left: does more than test
		if o.n == 0 {
			continue
		}
	}
}

func (o *odd) fallsThrough() {
	for {
		switch {
		case o.n > 0:
			return
		case o.waiters == 0:
			fallthrough
		default:
			o.cond.Wait() // left: falls through
		}
	}
}

func (o *odd) breaksOnlyTheSwitch() {
	for o.n == 0 {
		switch {
		case o.waiters == 0:
			break
		}
		o.cond.Wait() // left: does more than test
	}
}

func (o *odd) waitsFirst() {
	for {
		o.cond.Wait() // left: waits before it tests
		if o.n > 0 {
			return
		}
	}
}

func (o *odd) leavesIfPaused() {
	for o.n < 2 {
		o.cond.Wait() // left: which loops.go:24 can undo
		if o.paused {
			return
		}
	}
}

func (o *odd) waitsOnce() {
	if o.n == 0 {
		o.cond.Wait() // left: no loop
	}
}

func (o *odd) refreshes() {
	n := o.n
	for n == 0 {
		o.cond.Wait() // left: stale copy
		n = o.n
	}
}

func (o *odd) carriesOver() {
	for tries := 0; ; {
		tries = tries + 1
		if tries > 1 {
			return
		}
		o.cond.Wait() // left: stale copy
	}
}

func (o *odd) counts() {
	for o.n == 0 {
		o.waiters++
		o.cond.Wait() // left: does more than test
		o.waiters--
	}
}

func (o *odd) shadows() {
	limit := 1
	for o.n < limit {
		limit := o.waiters
		if limit > 5 {
			return
		}
		o.cond.Wait() // left: hidden by another limit
	}
}

// A flight's Cond is nil unless one is under way.
type flight struct {
	mu      sync.Mutex
	landing *sync.Cond
	n       int
}

func (f *flight) join() {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.landing == nil {
		f.landing = sync.NewCond(&f.mu)
		f.n++
		return
	}
	for f.n > 0 {
		f.landing.Wait() // left: nil as state
	}
}

// A turnstile lets its waiters go in order, by whom it signals.
type turnstile struct {
	mu      sync.Mutex
	free    int
	waiters []*rider
}

type rider struct {
	in   *turnstile
	cond *sync.Cond
}

func (t *turnstile) enter() {
	t.mu.Lock()
	defer t.mu.Unlock()
	r := &rider{in: t, cond: sync.NewCond(&t.mu)}
	t.waiters = append(t.waiters, r)
	for t.free == 0 {
		r.cond.Wait() // left: a signal chooses who wakes
	}
	t.free--
}

func (t *turnstile) admitLast() {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.free++
	t.waiters[len(t.waiters)-1].cond.Signal()
	t.waiters = t.waiters[:len(t.waiters)-1]
}

func (o *odd) waitsOnceIf(once bool) {
	for o.n < 2 {
		o.cond.Wait() // left: what no signal is for
		if once {
			return
		}
	}
}

// A reply's tests after the Wait panic unless something has come.
type reply struct {
	mu     sync.Mutex
	cond   sync.Cond
	result *struct{ failed bool }
	codes  []int
}

func newReply() *reply {
	r := new(reply)
	r.cond.L = &r.mu
	return r
}

func (r *reply) fail() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.result = new(struct{ failed bool })
	r.result.failed = true
	r.codes = append(r.codes, -1)
	r.cond.Broadcast()
}

func (r *reply) byPointer() {
	for r.result == nil {
		r.cond.Wait() // left: waits before it tests r.result
		if r.result.failed {
			return
		}
	}
}

func (r *reply) byIndex() {
	for len(r.codes) == 0 {
		r.cond.Wait() // left: waits before it tests r.codes
		if r.codes[0] < 0 {
			return
		}
	}
}
