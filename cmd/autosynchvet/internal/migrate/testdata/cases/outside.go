package cases

import (
	"fmt"
	"sync"
)

// The waits of this file would move, but for a use that the fix cannot see or must not change.

type ExportsMutex struct {
	sync.Mutex
	cond  sync.Cond
	ready bool
}

func (e *ExportsMutex) Wait() {
	e.cond.L = &e.Mutex
	for !e.ready {
		e.cond.Wait() // left: the mutex is part of the exported API
	}
}

type exportsCond struct {
	*sync.Cond
	ready bool
}

type Outer struct{ exportsCond }

func (e *exportsCond) wait() {
	e.Cond = sync.NewCond(new(sync.Mutex))
	for !e.ready {
		e.Wait() // left: the Cond is part of the exported API
	}
}

type leaky struct {
	a, b, c, d, e                            sync.Mutex
	printed, lent, borrowed, moved, inOthers sync.Cond
	custom                                   sync.Cond
	ready                                    bool
}

func (l *leaky) Locker() sync.Locker { return &l.b }

func (l *leaky) wait(given *sync.Cond, locker sync.Locker) {
	l.printed.L, l.lent.L, l.moved.L, l.inOthers.L, l.custom.L = &l.a, &l.b, &l.c, &l.e, locker
	l.moved.L = &l.d
	fmt.Sprint(&l.printed)
	for !l.ready {
		l.printed.Wait() // left: hands the Cond on
	}
	for !l.ready {
		l.lent.Wait() // left: hands the mutex on
	}
	for !l.ready {
		l.borrowed.Wait() // left: does not show which mutex
	}
	for !l.ready {
		l.moved.Wait() // left: on another mutex
	}
	for !l.ready {
		l.inOthers.Wait() // left: outside_plan9.go may use the Cond
	}
	for !l.ready {
		l.custom.Wait() // left: not known to be a sync.Mutex
	}
	for !l.ready {
		given.Wait() // left: a parameter
	}
}

// A Watcher is told of changes that its caller makes.
type Watcher struct {
	mu     sync.Mutex
	cond   sync.Cond
	source interface{ Len() int }
}

func (w *Watcher) Changed() { w.cond.Broadcast() }

func (w *Watcher) Wait() {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.cond.L = &w.mu
	for w.source.Len() == 0 {
		w.cond.Wait() // left: signals, but changes nothing
	}
}

// A ported is used by a file of another build, which reads one field and changes the other.
type ported struct {
	mu            sync.Mutex
	cond          sync.Cond
	read, changed bool
}

func (p *ported) wait() {
	p.cond.L = &p.mu
	for !p.read {
		p.cond.Wait()
	}
	for !p.changed {
		p.cond.Wait() // left: outside_plan9.go may change changed
	}
}

// A harbor has fields whose names the other build uses for something else.
type harbor struct{ port dock }

type dock struct {
	mu   sync.Mutex
	cond sync.Cond
	open bool
}

func (h *harbor) wait() {
	h.port.cond.L = &h.port.mu
	for !h.port.open {
		h.port.cond.Wait()
	}
}

type journal struct{ entries []int }

func (j *journal) Snapshot() []int { return j.entries }

// A ledger has a method by embedding that an autosynch.Mutex has too.
type ledger struct {
	sync.Mutex
	journal
	cond sync.Cond
}

func (l *ledger) first() int {
	l.cond.L = &l.Mutex
	for len(l.entries) == 0 {
		l.cond.Wait() // left: ambiguous selector l.Snapshot
	}
	return l.Snapshot()[0]
}

// A berth is set up within the literal of what holds it.
type berth struct {
	cond *sync.Cond
	free bool
}

type marina struct {
	name  string
	berth berth
}

func newMarina() *marina {
	return &marina{
		name:  "north",
		berth: berth{cond: sync.NewCond(new(sync.Mutex))},
	}
}

func (m *marina) wait() {
	m.berth.cond.L.Lock()
	defer m.berth.cond.L.Unlock()
	for !m.berth.free {
		m.berth.cond.Wait()
	}
}
