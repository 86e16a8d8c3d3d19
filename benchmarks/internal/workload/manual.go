package workload

import (
	"context"
	"sync"

	"github.com/autosynch/monitors/autosynch"
)

// A manual is the mutex of a hand-signalled monitor. It keeps the counts that an
// automatic one keeps. Its users signal after they unlock, so that whoever wakes
// does not run into the mutex.
type manual struct {
	sync.Mutex
	stats autosynch.Stats
}

func (m *manual) Stats() autosynch.Stats { return m.stats }

func (m *manual) newCond() *sync.Cond { return sync.NewCond(&m.Mutex) }

func (m *manual) newConds(n int) []sync.Cond {
	conds := make([]sync.Cond, n)
	for i := range conds {
		conds[i].L = &m.Mutex
	}
	return conds
}

// test counts one evaluation of a condition.
func (m *manual) test(condition bool) bool {
	m.stats.Evaluations++
	return condition
}

func (m *manual) wait(c *sync.Cond) {
	c.Wait()
	m.stats.Wakeups++
}

// waitWhile waits on c until blocked is false or ctx ends. It hears of that in
// the way that the documentation of context.AfterFunc recommends.
func (m *manual) waitWhile(ctx context.Context, c *sync.Cond, blocked func() bool) error {
	if !m.test(blocked()) {
		return nil
	}
	if ctx.Done() != nil {
		defer context.AfterFunc(ctx, func() {
			m.Lock()
			defer m.Unlock()
			c.Broadcast()
		})()
	}
	for ctx.Err() == nil {
		m.wait(c)
		if !m.test(blocked()) {
			return nil
		}
	}
	return ctx.Err()
}

// A broadcaster is the paper's baseline: one condition for everything.
type broadcaster struct {
	manual
	changed sync.Cond
}

func (b *broadcaster) sleep() {
	if b.changed.L == nil {
		b.changed.L = &b.Mutex
	}
	b.wait(&b.changed)
}

// leave unlocks, and wakes everybody if there was a change that they may wait for.
func (b *broadcaster) leave(changed bool) {
	b.Unlock()
	if changed {
		b.changed.Broadcast()
	}
}

// funcs returns an untagged predicate for each of n goroutines.
func funcs[S any](n int, holds func(id int) func(*S) bool) []autosynch.Predicate[S] {
	predicates := make([]autosynch.Predicate[S], n)
	for id := range predicates {
		predicates[id] = autosynch.Func(holds(id))
	}
	return predicates
}
