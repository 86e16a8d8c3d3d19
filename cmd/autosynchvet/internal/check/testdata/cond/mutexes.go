package cond

import "sync"

type embedded struct {
	sync.Mutex
	sync.Cond
	ready bool
}

func (e *embedded) init() { e.L = e }

func (e *embedded) wait() {
	for !e.ready {
		e.Wait() // want `^by rote.*\s+e.Await\(func\(\) bool { return e.ready }\)$`
	}
}

type lazy struct {
	mu    sync.Mutex
	made  *sync.Cond
	bound sync.Cond
	ready bool
}

func (l *lazy) wait() {
	for !l.ready {
		if l.made == nil {
			l.made = sync.NewCond(&l.mu)
		}
		l.made.Wait() // want `^by rote.*\s+l.mu.Await\(func\(\) bool { return l.ready }\)$`
	}
	if l.bound.L == nil {
		l.bound.L = &l.mu
	}
	for l.ready {
		l.bound.Wait() // want `^by rote.*\s+l.mu.Await\(func\(\) bool { return !l.ready }\)$`
	}
}

func (l *lazy) set() {
	l.ready = true
	if l.made != nil {
		l.made.Broadcast()
		l.made = nil
	}
}

type flight struct {
	mu      sync.Mutex
	landing *sync.Cond // nil unless one is under way
	n       int
}

func (f *flight) join() {
	if f.landing == nil {
		f.landing = sync.NewCond(&f.mu)
		f.n++
		return
	}
	for f.n > 0 {
		f.landing.Wait() // want `^needs thought(?s).*- nil as state: line \d+ tests f.landing == nil`
	}
}

type owner struct {
	cond  *sync.Cond
	ready bool
}

func newOwner() *owner { return &owner{cond: sync.NewCond(&sync.Mutex{})} }

func (o *owner) wait() {
	for !o.ready {
		o.cond.Wait() // want `^by rote.*\s+mu.Await.*\s+- the Cond owns its mutex: .* o.cond.L$`
	}
}

type table[K comparable] struct {
	mu      sync.RWMutex
	changed sync.Cond
	rows    map[K]bool
}

func (t *table[K]) init() { t.changed = sync.Cond{L: t.mu.RLocker()} }

func (t *table[K]) wait(key K) {
	for !t.rows[key] {
		t.changed.Wait() // want `^by rote.*\s+t.mu.RAwait\(func\(\) bool { return t.rows\[key\] }\)\s+- only Unlock wakes`
	}
}

type db struct {
	mu struct {
		sync.Mutex
		flush struct {
			cond sync.Cond
			busy bool
		}
	}
}

type session struct{ db *db }

func (d *db) open() { d.mu.flush.cond.L = &d.mu.Mutex }

func (s *session) wait() {
	d := s.db
	for d.mu.flush.busy {
		d.mu.flush.cond.Wait() // want `^by rote.*\s+d.mu.Mutex.Await\(`
	}
	flush := &s.db.mu.flush
	for flush.busy {
		flush.cond.Wait() // want `^by rote.*\s+s.db.mu.Mutex.Await\(`
	}
}

type siblings struct {
	lock  *sync.Mutex
	cond  *sync.Cond
	ready bool
}

func newSiblings() siblings {
	mu := new(sync.Mutex)
	return siblings{mu, sync.NewCond(mu), false}
}

func (s *siblings) wait() {
	for !s.ready {
		s.cond.Wait() // want `^by rote.*\s+s.lock.Await\(`
	}
}

func locals() {
	var mu sync.Mutex
	cond, done := sync.NewCond(&mu), false
	go func() { mu.Lock(); done = true; mu.Unlock(); cond.Signal() }()
	mu.Lock()
	for !done {
		cond.Wait() // want `^by rote.*\s+mu.Await\(func\(\) bool { return done }\)$`
	}
}

type borrower struct {
	lent, any, moved *sync.Cond
	a, b             sync.Mutex
	ready            bool
}

func (b *borrower) init(mu *sync.Mutex, l sync.Locker) {
	b.lent, b.any, b.moved = sync.NewCond(mu), sync.NewCond(l), sync.NewCond(&b.a)
}

func (b *borrower) move() { b.moved.L = &b.b }

func (b *borrower) wait(given *sync.Cond, conds func() *sync.Cond) {
	for !b.ready {
		b.lent.Wait() // want `^needs thought(?s).*has no name here`
	}
	for !b.ready {
		b.any.Wait() // want `^needs thought(?s).*a Locker of another kind`
	}
	for !b.ready {
		b.moved.Wait() // want `^needs thought(?s).*puts the Cond on &b.b instead`
	}
	for !b.ready {
		given.Wait() // want `^needs thought(?s).*given.L, which is set elsewhere`
	}
	for !b.ready {
		conds().Wait() // want `^needs thought(?s).*set elsewhere`
	}
}
