package cases

import (
	"context"

	"github.com/autosynch/monitors/autosynch"
)

type gate struct {
	mu   autosynch.Mutex
	n    int
	open bool
}

func (g *gate) empty() bool { return g.n == 0 }

func (g *gate) forgetsToNegate(ctx context.Context) error {
	for g.n == 0 {
		g.mu.Await(func() bool { return g.n == 0 }) // want `is true whenever.*await g.n != 0`
	}
	for g.empty() {
		g.mu.Await(g.empty) // want `await !g.empty\(\)`
	}
	shut := func() bool { return !g.open && g.n < 3 }
	for !g.open && g.n < 3 {
		if err := g.mu.AwaitContext(ctx, shut); err != nil { // want `await g.open \|\| g.n >= 3`
			return err
		}
	}
	for g.n > 0 {
		if g.open {
			return nil
		}
		g.mu.Await(func() bool { return (g.n > 0) || g.open }) // want `await g.n <= 0`
	}
	if !g.open {
		g.mu.Await(func() bool { return !g.open }) // want `await g.open`
	}
	return nil
}

func (g *gate) negates(other *gate) {
	for g.n == 0 {
		g.mu.Await(func() bool { return g.n != 0 })
	}
	for g.open {
		g.open = false
		g.mu.Await(func() bool { return g.open })
	}
	for g.open {
		g.mu.Await(func() bool { return g.open && g.n > 0 })
		g.n--
	}
	for other.empty() {
		g.mu.Await(g.empty)
	}
	if g.open {
		g.n++
	} else {
		g.mu.Await(func() bool { return g.open })
	}
}
