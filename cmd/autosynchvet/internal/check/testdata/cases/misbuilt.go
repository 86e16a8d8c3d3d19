package cases

import "github.com/autosynch/monitors/autosynch"

func dropsPredicates(b *box, n int) {
	ready := items.AtLeast(n)
	ready.Or(closed)     // want `the result of ready.Or is dropped`
	items.Above(0)       // want `the result of items.Above is dropped`
	items.Named("items") // want `the result of items.Named is dropped`
	b.m.Do(func(*state) {
		b.ready.Not() // want `is dropped`
	})
	enough(n) // want `the result of enough is dropped`

	_ = ready.Or(closed)
	b.prepare()
}

func enough(n int) autosynch.Predicate[state] { return items.AtLeast(n) }

func (b *box) prepare() autosynch.Predicate[state] {
	b.ready = closed.Not()
	return b.ready
}

var (
	either = items.Above(0).Or(closed)

	_ = either.Named("either")              // want `Named panics on the result of Or`
	_ = closed.And(either).Named("both")    // want `on the result of And`
	_ = closed.Not().Named("open")          // want `on the result of Not`
	_ = items.AtLeast(1).Named("not empty") // want `on the result of AtLeast`

	_ = closed.Named("closed").Named("shut")
	_ = closed.Not().Not().Named("closed")
	_ = items.Named("items").AtLeast(1)
	_ = entries.At(1).Named("first")
)

func namesWhatItIsGiven(p autosynch.Predicate[state]) autosynch.Predicate[state] {
	return p.Named("given")
}
