package cases

import (
	"sync"
)

type embeds struct {
	sync.Mutex
	sync.Cond
	ready bool
}

func newEmbeds() *embeds {
	e := new(embeds)
	e.L = &e.Mutex
	return e
}

func (e *embeds) wait() {
	e.Lock()
	defer e.Unlock()
	for !e.ready {
		e.Wait()
	}
}

func (e *embeds) open() {
	e.L.Lock()
	e.ready = true
	e.L.Unlock()
	e.Broadcast()
}

type owns struct {
	// cond guards ready.
	cond  *sync.Cond
	ready bool
}

func newOwns() *owns {
	return &owns{
		cond: sync.NewCond(&sync.Mutex{}),
	}
}

func (o *owns) wait() {
	o.cond.L.Lock()
	defer o.cond.L.Unlock()
	for !o.ready {
		o.cond.Wait()
	}
}

func (o *owns) open() {
	o.cond.L.Lock()
	defer o.cond.L.Unlock()
	o.ready = true
	o.cond.Signal()
}

// newCond hides that a Cond has no useful zero value.
func newCond() *sync.Cond { return sync.NewCond(new(sync.Mutex)) }

// A copied is passed by value, so its copies must share one mutex.
type copied struct {
	*sync.Cond
	state *struct{ ready bool }
}

func newCopied() copied { return copied{newCond(), new(struct{ ready bool })} }

func (c copied) wait() {
	c.L.Lock()
	for !c.state.ready {
		c.Wait()
	}
	c.L.Unlock()
}

func (c copied) open() {
	c.Cond.L.Lock()
	c.state.ready = true
	c.Broadcast()
	c.Cond.L.Unlock()
}

// A twins has two Conds on a mutex with no name, and another mutex.
type twins struct {
	mu           sync.Mutex
	opened, shut *sync.Cond
	ready        bool
}

func newTwins() *twins {
	lock := new(sync.Mutex)
	return &twins{opened: sync.NewCond(lock), shut: sync.NewCond(lock)}
}

func (t *twins) wait() {
	t.opened.L.Lock()
	defer t.opened.L.Unlock()
	for !t.ready {
		t.opened.Wait()
	}
	t.ready = false
	t.shut.Signal()
}

func (t *twins) open() {
	t.shut.L.Lock()
	defer t.shut.L.Unlock()
	for t.ready {
		t.shut.Wait()
	}
	t.ready = true
	t.opened.Signal()
}

type readers[K comparable] struct {
	mu      sync.RWMutex
	changed *sync.Cond
	rows    map[K]bool
	key     K
}

func newReaders() *readers[int] {
	r := &readers[int]{rows: make(map[int]bool)}
	r.changed = sync.NewCond(r.mu.RLocker())
	return r
}

func (r *readers[K]) wait() {
	r.changed.L.Lock()
	defer r.changed.L.Unlock()
	for !r.rows[r.key] {
		r.changed.Wait()
	}
}

func (r *readers[K]) open() {
	r.mu.Lock()
	r.rows[r.key] = true
	r.mu.Unlock()
	r.wake()
}

// wake tells the readers.
func (r *readers[K]) wake() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.changed.Broadcast()
}

// A nests lends its mutex to a part of itself.
type nests struct {
	mu struct {
		sync.Mutex
		flush struct {
			cond sync.Cond
			done bool
		}
	}
	log part
}

type part struct {
	mu     *sync.Mutex
	cond   sync.Cond
	closed bool
}

func (p *part) init(mu *sync.Mutex) {
	p.mu = mu
	p.cond.L = mu
}

func newNests() *nests {
	n := &nests{}
	n.mu.flush.cond.L = &n.mu
	n.log.init(&n.mu.Mutex)
	return n
}

func (n *nests) wait() {
	n.mu.Lock()
	defer n.mu.Unlock()
	flush := &n.mu.flush
	for !flush.done {
		flush.cond.Wait()
	}
	for !n.log.closed {
		n.log.cond.Wait()
	}
}

func (n *nests) open() {
	n.mu.Lock()
	defer n.mu.Unlock()
	n.mu.flush.done, n.log.closed = true, true
	n.mu.flush.cond.Broadcast()
	n.log.cond.Broadcast()
}

// A mixed keeps its Cond, for the wait that counts.
type mixed struct {
	cond   *sync.Cond
	ready  bool
	rounds int
}

func newMixed() *mixed {
	return &mixed{cond: sync.NewCond(&sync.Mutex{})}
}

func (m *mixed) wait() {
	m.cond.L.Lock()
	defer m.cond.L.Unlock()
	for !m.ready {
		m.cond.Wait()
	}
}

func (m *mixed) count() {
	m.cond.L.Lock()
	defer m.cond.L.Unlock()
	for !m.ready {
		m.rounds++
		m.cond.Wait() // left: does more than test
	}
}

func (m *mixed) open() {
	m.cond.L.Lock()
	defer m.cond.L.Unlock()
	m.ready = true
	m.cond.Broadcast()
}

var (
	globalMu           sync.Mutex
	globalCond, global = sync.NewCond(&globalMu), 0
)

func globals() (wait, open func()) {
	return func() {
			globalMu.Lock()
			defer globalMu.Unlock()
			for global == 0 {
				globalCond.Wait()
			}
			global--
		}, func() {
			globalMu.Lock()
			defer globalMu.Unlock()
			global++
			globalCond.Signal()
		}
}

func locals(n int, job func()) {
	cond := sync.NewCond(&sync.Mutex{})
	done := 0
	for range n {
		go func() {
			job()
			cond.L.Lock()
			done++
			if done == n {
				cond.Signal()
			}
			cond.L.Unlock()
		}()
	}
	cond.L.Lock()
	for done < n {
		cond.Wait()
	}
	cond.L.Unlock()
}

func newPlainCond() *sync.Cond {
	var mu sync.Mutex
	return sync.NewCond(&mu)
}

// A pair has two Conds that each own a mutex, and declares a third with a fourth.
type pair struct {
	inCond      *sync.Cond
	outCond     sync.Cond
	mu, Stats   sync.Mutex
	cond        sync.Cond
	in, out, on bool
}

func newPair() *pair {
	p := &pair{inCond: newPlainCond()}
	p.outCond.L = &sync.Mutex{}
	p.cond = *sync.NewCond(&p.mu)
	return p
}

func (p *pair) wait() {
	p.inCond.L.Lock()
	for !p.in {
		p.inCond.Wait()
	}
	p.inCond.L.Unlock()
	p.outCond.L.Lock()
	for !p.out {
		p.outCond.Wait()
	}
	p.outCond.L.Unlock()
	p.mu.Lock()
	for !p.on {
		p.cond.Wait()
	}
	p.mu.Unlock()
}

func (p *pair) open() {
	p.inCond.L.Lock()
	p.in = true
	p.inCond.L.Unlock()
	p.inCond.Signal()
	p.outCond.L.Lock()
	p.out = true
	p.outCond.Signal()
	p.outCond.L.Unlock()
	p.mu.Lock()
	p.on = true
	p.cond.Signal()
	p.mu.Unlock()
}

func lockedThroughTheCond() (wait, open func()) {
	mu := &sync.Mutex{}
	cond := sync.NewCond(mu)
	ready := false
	wait = func() {
		cond.L.Lock()
		defer cond.L.Unlock()
		for !ready {
			cond.Wait()
		}
	}
	open = func() {
		cond.L.Lock()
		defer cond.L.Unlock()
		ready = true
		cond.Broadcast()
	}
	return wait, open
}

// A lazy makes its Cond once, when it is first needed.
type lazy struct {
	mu    sync.Mutex
	once  sync.Once
	cond  *sync.Cond
	name  string
	ready bool
}

func (l *lazy) init() { l.cond = sync.NewCond(&l.mu) }

func (l *lazy) wait() {
	l.once.Do(l.init)
	l.mu.Lock()
	defer l.mu.Unlock()
	for !l.ready {
		l.cond.Wait()
	}
}

func (l *lazy) rename(name string) {
	l.once.Do(l.init)
	l.mu.Lock()
	defer l.mu.Unlock()
	if name == l.name {
		// TODO: count these.
		l.cond.Broadcast()
	} else {
		l.name = name
	}
}

func (l *lazy) open() {
	l.rename("open")
	l.mu.Lock()
	defer l.mu.Unlock()
	l.ready = true
	l.cond.Broadcast()
}

type assembled struct {
	lock  *sync.Mutex
	cond  *sync.Cond
	ready bool
}

func newAssembled() *assembled {
	lock := &sync.Mutex{}
	cond := sync.NewCond(lock)
	return &assembled{lock: lock, cond: cond}
}

func (a *assembled) wait() {
	a.lock.Lock()
	defer a.lock.Unlock()
	for !a.ready {
		a.cond.Wait()
	}
}

func (a *assembled) open() {
	a.lock.Lock()
	defer a.lock.Unlock()
	a.ready = true
	a.cond.Broadcast()
}

// A lender has one Cond on the Locker of another.
type lender struct {
	opened, shut *sync.Cond
	ready        bool
}

func newLender() *lender {
	l := &lender{opened: sync.NewCond(&sync.Mutex{})}
	l.shut = sync.NewCond(l.opened.L)
	return l
}

func (l *lender) wait() {
	l.opened.L.Lock()
	defer l.opened.L.Unlock()
	for !l.ready {
		l.opened.Wait()
	}
	l.ready = false
	l.shut.Signal()
}

func (l *lender) open() {
	l.shut.L.Lock()
	defer l.shut.L.Unlock()
	for l.ready {
		l.shut.Wait()
	}
	l.ready = true
	l.opened.Signal()
}
