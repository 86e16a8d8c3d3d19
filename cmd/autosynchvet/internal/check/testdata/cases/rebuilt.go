package cases

import (
	"sync"

	"github.com/autosynch/monitors/autosynch"
)

func (b *box) rebuilt(n int) {
	b.m.When(ctx, autosynch.Threshold((*state).count).AtLeast(n), nothing)          // want `autosynch.Threshold builds a new expression`
	b.m.Observe(ctx, autosynch.Func(func(s *state) bool { return s.closed }))       // want `autosynch.Func builds`
	b.m.Observe(ctx, autosynch.Func(func(s *state) bool { return s.set[b.limit] })) // want `autosynch.Func builds`
	var turn = autosynch.Eq[int, state]((*state).count).Named("turn")               // want `builds`
	b.m.Do(func(*state) { b.m.WaitUntil(ctx, turn.Is(n)) })

	alias := &b.m
	table := autosynch.EqTable(func(s *state) *autosynch.Table[int, int] { return &s.table }) // want `builds`
	alias.Notify(ctx, table.At(n).Is(1))
}

func newItems() *autosynch.ThresholdExpr[state, int] { return autosynch.Threshold((*state).count) }

func (b *box) rebuiltByAHelper() {
	b.m.Observe(ctx, newItems().Above(0)) // want `newItems builds`
}

func (b *box) setUp() {
	b.items = newItems()
	ready := autosynch.Func(func(s *state) bool { return s.closed })
	b.ready = ready.Or(b.items.Above(0))
	b.m.Observe(ctx, ready)
}

func (b *box) cached() *autosynch.ThresholdExpr[state, int] {
	if b.items == nil {
		e := newItems()
		b.items = e
		return e
	}
	return b.items
}

func (b *box) builtOnce(once *sync.Once, key int) {
	once.Do(func() { b.m.Observe(ctx, newItems().Above(0)) })
	b.m.Observe(ctx, b.cached().Above(0))
	b.m.Observe(ctx, entries.At(key).Above(0))
	b.m.Observe(ctx, lazy().Above(0))
}

var lazy = sync.OnceValue(func() *autosynch.ThresholdExpr[state, int] { return newItems() })

func ownMonitor() {
	own := autosynch.New(state{})
	shared := newItems()
	for i := range 10 {
		go func() { own.Observe(ctx, shared.Above(i)) }()
		go func() { own.Observe(ctx, newItems().Above(i)) }() // want `builds`
	}
}

func init() {
	m.Observe(ctx, newItems().Above(0))
	go func() { m.Observe(ctx, newItems().Above(0)) }()
	m.Do(func(*state) { m.WaitUntil(ctx, newItems().Above(0)) })
	handle(func() { m.Observe(ctx, newItems().Above(0)) }) // want `builds`
	formula := closed
	for range 3 {
		formula = formula.Or(newItems().Above(0))
		m.Observe(ctx, newItems().Above(0)) // want `builds`
	}
	m.Observe(ctx, formula)
}

func handle(func()) {}
