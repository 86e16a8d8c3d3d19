package cases

import (
	"context"
	"sync"
	"time"
)

// A prompt signals whenever a waiter could go on, and often only then.
type prompt struct {
	mu              sync.Mutex
	cond            *sync.Cond
	active, waiting int
	items           []int
	state           string
}

func newPrompt() *prompt {
	p := &prompt{}
	p.cond = sync.NewCond(&p.mu)
	p.state = "new"
	return p
}

func (p *prompt) begin() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.active++
	p.state = "running"
}

func (p *prompt) end() {
	p.mu.Lock()
	p.active--
	last := p.active == 0
	p.mu.Unlock()
	if last {
		p.cond.Broadcast()
	}
}

func (p *prompt) idle() {
	p.mu.Lock()
	defer p.mu.Unlock()
	for p.active > 0 {
		p.cond.Wait()
	}
}

func (p *prompt) putIfEmpty() {
	p.mu.Lock()
	defer p.mu.Unlock()
	wasEmpty := len(p.items) == 0
	p.items = append(p.items, 1)
	if wasEmpty {
		p.cond.Broadcast()
	}
}

func (p *prompt) putIfFirst() {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.items = append(p.items, 1); len(p.items) == 1 {
		p.cond.Broadcast()
	}
}

func (p *prompt) putIfAwaited() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.items = append(p.items, 1)
	if p.waiting > 0 {
		p.cond.Broadcast()
	}
}

func (p *prompt) putAndChoose() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.items = append(p.items, 1)
	switch p.waiting {
	case 1:
		p.cond.Signal()
	default:
		p.cond.Broadcast()
	}
}

func (p *prompt) take() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.waiting++
	for len(p.items) == 0 {
		p.cond.Wait()
	}
	p.waiting--
	p.items = p.items[1:]
}

func (p *prompt) finish() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.cond.Broadcast()
	p.state = "done"
}

func (p *prompt) finished(ctx context.Context, limit time.Duration) bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	expired, cancelled := false, false
	timer := time.AfterFunc(limit, func() {
		p.mu.Lock()
		defer p.mu.Unlock()
		expired = true
		p.cond.Broadcast()
	})
	defer timer.Stop()
	defer context.AfterFunc(ctx, func() {
		p.mu.Lock()
		cancelled = true
		p.mu.Unlock()
		p.cond.Broadcast()
	})()
	for p.state != "done" && !expired && !cancelled {
		p.cond.Wait()
	}
	return p.state == "done"
}

// A late has a field for each way to change one and signal only later.
type late struct {
	mu            sync.Mutex
	cond, logCond sync.Cond
	logBusy       bool
	hook          func()
	work          chan struct{}

	unlocked, helped, waited, hooked, deferred, withheld bool
	batch                                                []int
}

func newLate() *late {
	l := &late{work: make(chan struct{})}
	l.cond.L = &l.mu
	l.logCond.L = &l.mu
	l.hook = l.outside
	return l
}

func (l *late) outside() {
	l.mu.Unlock()
	<-l.work
	l.mu.Lock()
}

func (l *late) lockLog() {
	for l.logBusy {
		l.logCond.Wait()
	}
	l.logBusy = true
}

func (l *late) unlockLog() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.logBusy = false
	l.logCond.Signal()
}

func (l *late) setUnlocked() {
	l.mu.Lock()
	l.unlocked = true
	l.mu.Unlock()
	<-l.work
	l.cond.Broadcast()
}

func (l *late) setHelped() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.helped = true
	l.outside()
	l.cond.Broadcast()
}

func (l *late) setWaited() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.logBusy, l.waited = true, true
	l.lockLog()
	l.cond.Broadcast()
}

func (l *late) setHooked() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.hooked = true
	l.hook()
	l.cond.Broadcast()
}

func (l *late) setDeferred() {
	defer l.cond.Broadcast()
	defer func() { <-l.work }()
	l.mu.Lock()
	defer l.mu.Unlock()
	l.deferred = true
}

func (l *late) set(flag *bool, announce bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	*flag = true
	if announce {
		l.cond.Broadcast()
	}
}

func (l *late) setWithheld(announce bool) { l.set(&l.withheld, announce) }

func (l *late) add() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.batch = append(l.batch, 1)
	if len(l.batch) >= 2 {
		l.cond.Broadcast()
	}
}

func (l *late) wait(what string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	switch what {
	case "unlocked":
		for !l.unlocked {
			l.cond.Wait() // left: early wake
		}
	case "helped":
		for !l.helped {
			l.cond.Wait() // left: early wake
		}
	case "waited":
		for !l.waited {
			l.cond.Wait() // left: early wake
		}
	case "hooked":
		for !l.hooked {
			l.cond.Wait() // left: may let go of the lock
		}
	case "deferred":
		for !l.deferred {
			l.cond.Wait() // left: other work before any signal
		}
	case "withheld":
		for !l.withheld {
			l.cond.Wait() // left: early wake
		}
	case "batch":
		for len(l.batch) == 0 {
			l.cond.Wait() // left: early wake
		}
	}
}

// A valve decides whether to signal by a copy of what it has changed.
type valve struct {
	mu     sync.Mutex
	cond   sync.Cond
	paused bool
	users  map[int]bool
}

func newValve() *valve {
	v := &valve{paused: true, users: map[int]bool{1: true, 2: true}}
	v.cond.L = &v.mu
	return v
}

func (v *valve) setPaused(paused bool) {
	v.mu.Lock()
	defer v.mu.Unlock()
	v.paused = paused
	if !paused {
		v.cond.Broadcast()
	}
}

func (v *valve) leave(id int) {
	v.mu.Lock()
	delete(v.users, id)
	left := len(v.users)
	if left == 0 {
		v.cond.Broadcast()
	}
	v.mu.Unlock()
}

func (v *valve) removed(id int) bool {
	if !v.users[id] {
		return false
	}
	delete(v.users, id)
	return true
}

func (v *valve) evict(id int) {
	v.mu.Lock()
	defer v.mu.Unlock()
	if v.removed(id) {
		v.cond.Broadcast()
	}
}

func (v *valve) wait() {
	v.mu.Lock()
	defer v.mu.Unlock()
	for v.paused || len(v.users) > 0 {
		v.cond.Wait()
	}
}

// A group counts down by adding, and cleans up before it signals.
type group struct {
	mu   sync.Mutex
	cond sync.Cond
	n    int
}

func (g *group) add(n int, cleanUp func()) {
	g.mu.Lock()
	g.n += n
	g.mu.Unlock()
	cleanUp()
	g.cond.Broadcast()
}

func (g *group) done(cleanUp func()) { g.add(-1, cleanUp) }

func (g *group) wait() {
	g.mu.Lock()
	defer g.mu.Unlock()
	g.cond.L = &g.mu
	for g.n > 0 {
		g.cond.Wait() // left: early wake
	}
}

// publishes sets its result in a later critical section, where it signals.
func publishes(start func(func()), work func() int) *int {
	var mu sync.Mutex
	cond := sync.NewCond(&mu)
	done, result, seen := false, 0, 0
	start(func() {
		mu.Lock()
		defer mu.Unlock()
		for !done {
			cond.Wait() // left: early wake
		}
		seen = result
	})
	n := work()
	mu.Lock()
	done = true
	mu.Unlock()
	mu.Lock()
	result = n
	cond.Signal()
	mu.Unlock()
	return &seen
}

// A crew leaves out every signal that it can.
type crew struct {
	mu      sync.Mutex
	idle    sync.Cond
	jobs    []func()
	active  int
	members []struct{ busy bool }
	limit   int
}

type crewOption func(*crew)

func withLimit(n int) crewOption { return func(c *crew) { c.limit = n } }

func newCrew(options ...crewOption) *crew {
	c := &crew{members: make([]struct{ busy bool }, 1)}
	for _, apply := range options {
		apply(c)
	}
	c.idle.L = &c.mu
	return c
}

func (c *crew) add(job func()) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.jobs = append(c.jobs, job)
}

func (c *crew) drop() error {
	if len(c.jobs) == 0 {
		return errClosed
	}
	c.jobs = c.jobs[1:]
	return nil
}

func (c *crew) cancel() error {
	c.mu.Lock()
	defer c.mu.Unlock()
	if err := c.drop(); err != nil {
		return err
	}
	c.idle.Broadcast()
	return nil
}

func (c *crew) work() {
	c.mu.Lock()
	job := c.jobs[0]
	c.jobs = c.jobs[1:]
	c.active++
	c.members[0].busy = true
	c.mu.Unlock()
	job()
	c.mu.Lock()
	c.members[0].busy = false
	c.active--
	c.idle.Broadcast()
	c.mu.Unlock()
}

func (c *crew) isBusy() bool {
	for _, m := range c.members {
		if m.busy {
			return true
		}
	}
	return false
}

func (c *crew) wait() {
	c.mu.Lock()
	defer c.mu.Unlock()
	for len(c.jobs) > c.limit || c.active > 0 || c.isBusy() {
		c.idle.Wait()
	}
}

// A peer changes itself, and signals another.
type peer struct {
	mu    *sync.Mutex
	cond  sync.Cond
	other *peer
	n     int
}

func newPeer() *peer {
	p := &peer{mu: new(sync.Mutex)}
	p.cond.L = p.mu
	return p
}

func (p *peer) add() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.n++
	p.other.cond.Signal()
}

func (p *peer) wait() {
	p.mu.Lock()
	defer p.mu.Unlock()
	for p.n == 0 {
		p.cond.Wait() // left: signals only the Cond of p.other
	}
}

// A thrift asks after each change whether it was worth a signal.
type thrift struct {
	mu     sync.Mutex
	cond   sync.Cond
	data   []byte
	free   int
	refs   map[string]int
	others map[string]int
}

func newThrift() *thrift {
	t := &thrift{refs: map[string]int{"a": 2}, others: map[string]int{"a": 1, "b": 1}}
	t.cond.L = &t.mu
	return t
}

func (t *thrift) write(p []byte) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.data = append(t.data, p...)
	if len(p) > 0 {
		t.cond.Broadcast()
	}
}

func (t *thrift) discard(n int) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.data = t.data[n:]
	if n != 0 {
		t.cond.Broadcast()
	}
}

func (t *thrift) give(n int) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.free += n; n > 0 {
		t.cond.Broadcast()
	}
}

func (t *thrift) release(key string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.refs[key]--
	if t.refs[key] == 0 {
		t.cond.Broadcast()
	}
}

func (t *thrift) releaseOther(key, last string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.others[key]--
	if t.others[last] == 0 {
		t.cond.Broadcast()
	}
}

func (t *thrift) wait(key string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	for len(t.data) == 0 {
		t.cond.Wait()
	}
	for len(t.data) > 0 {
		t.cond.Wait()
	}
	for t.free == 0 {
		t.cond.Wait()
	}
	for t.refs[key] > 1 {
		t.cond.Wait() // left: early wake
	}
	for t.refs[key] > 0 {
		t.cond.Wait()
	}
	for t.others[key] > 0 {
		t.cond.Wait() // left: early wake
	}
}
