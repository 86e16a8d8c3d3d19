package cases

import "github.com/autosynch/monitors/autosynch"

func (b *box) inABody(e *embedder) {
	b.m.Do(func(*state) { b.m.Do(nothing) })                       // want `b.m.Do enters b.m from inside it`
	b.m.When(ctx, closed, func(*state) { b.m.Stats() })            // want `b.m.Stats enters`
	b.m.TryWhen(closed, func(*state) { defer b.m.Do(nothing) })    // want `b.m.Do enters`
	b.m.Do(func(*state) { func() { b.m.Observe(ctx, closed) }() }) // want `this function enters`
	b.m.Do(func(*state) { b.isEmpty() })                           // want `b.isEmpty enters b.m`
	b.m.Do(func(*state) { drain(&b.m) })                           // want `drain enters b.m`
	b.m.Do(b.step)                                                 // want `b.step enters b.m`
	e.Do(func(*state) { e.Monitor.Snapshot() })                    // want `enters e.Monitor`
}

func (b *box) length() int {
	if ctx.Err() != nil {
		return 0
	}
	s := b.m.Enter()
	defer b.m.Exit()
	return s.n
}

func (b *box) isEmpty() bool { return b.length() == 0 }
func (b *box) step(*state)   { b.length() }

func drain[S any](m *autosynch.Monitor[S]) { m.Do(func(*S) {}) }

func (b *box) betweenEnterAndExit() {
	s, err := b.m.EnterWhen(ctx, closed)
	if err != nil {
		b.length()
		return
	}
	if s.closed {
		b.length() // want `b.length enters b.m`
	}
	b.m.Exit()
	b.length()
}

func (b *box) deferOrder() {
	defer b.length()
	b.m.Enter()
	defer b.isEmpty()
	defer b.m.Exit()
	defer b.length() // want `b.length enters b.m`
}

func deferInALoop() {
	for range 2 {
		m.Enter() // want `m.Enter enters m from inside it`
		defer m.Exit()
	}
}

func (b *box) notReentry(all []box, i, j int) (later func() int) {
	b.m.Do(func(*state) {
		b.m.WaitUntil(ctx, closed)
		b.other.Do(nothing)
		b.next.length()
		go b.length()
		later = func() int { return b.length() }
		b.enterUnless(true)
		b.enterIf(false)
		b.lengthOfNext()
		b.inBackground()
		b.recurse()
	})
	all[i].m.Do(func(*state) { all[j].length() })
	all[i].m.Do(func(*state) { i++; all[i].length() })
	b.m.Do(func(*state) { b = b.next; b.length() })
	for i := range all {
		all[i].m.Enter()
		defer all[i].m.Exit()
	}
	return later
}

func (b *box) enterUnless(inside bool) {
	if inside {
		return
	}
	b.length()
}

func (b *box) enterIf(outside bool) bool {
	if outside {
		b.length()
	}
	return outside && b.isEmpty()
}

func (b *box) lengthOfNext() { b = b.next; b.length() }
func (b *box) inBackground() { go b.length() }
func (b *box) recurse()      { b.next.recurse() }

type generic[T any] struct{ m autosynch.Monitor[T] }

func (g *generic[T]) touch() { g.m.Do(func(*T) {}) }
func (g *generic[T]) twice() { g.m.Do(func(*T) { g.touch() }) } // want `g.touch enters g.m`
