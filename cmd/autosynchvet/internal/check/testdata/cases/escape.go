package cases

import (
	"slices"
	"sync/atomic"
)

var leaked *state

func escapesFromABody(b *box, out chan *state) (kept *state, n *int, all []*state, f func() int) {
	m.Do(func(s *state) {
		kept = s                      // want `kept in kept, but is valid only inside`
		n = &s.inner.n                // want `kept in n`
		all = append(all, s)          // want `kept in all`
		b.next = &box{kept: s}        // want `kept in b.next`
		f = func() int { return s.n } // want `kept in f`
		f = s.count                   // want `kept in f`
		alias := s
		out <- alias          // want `sent on a channel`
		go nothing(s)         // want `given to a goroutine`
		go s.bump()           // want `given to a goroutine`
		go func() { s.n++ }() // want `given to a goroutine`
	})
	m.Do(leak)
	return
}

func leak(s *state) { leaked = s } // want `kept in leaked`

func staysInside() (copied state, next *state, n *int, hits *atomic.Int64, list []int) {
	m.Do(func(s *state) {
		copied, next, n, hits, list = *s, s.next, &s.next.n, &s.hits, slices.Clone(s.list)
		s.next, s.later = s, func() { s.n++ }
		local := box{}
		local.kept = s
		go zero(new(int))
		go println(s.n)
	})
	return
}

func (b *box) escapesBetweenEnterAndExit() {
	s := b.m.Enter()
	defer b.m.Exit()
	b.kept = s // want `kept in b.kept`
}

func returnedPastExit() *state {
	s := m.Enter()
	defer m.Exit()
	return s // want `the state of m is returned past the deferred Exit`
}

func usedAfterExit() int {
	s := m.Enter()
	m.Exit()
	return s.n // want `s is used after leaving m`
}

func (b *box) fieldUsedAfterExit() {
	s := b.enter()
	inner := &s.inner
	b.exit(s)
	inner.n++ // want `inner is used after leaving b.m`
}

func enteredAgain() int {
	s := m.Enter()
	for s.n == 0 {
		m.Exit()
		maybe()
		m.Enter()
	}
	n := s.n
	m.Exit()
	s = new(state)
	return n + s.n
}

func enteredEachTime() {
	for maybe() {
		s := m.Enter()
		p := &s.n
		*p++
		m.Exit()
	}
}
