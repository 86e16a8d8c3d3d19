package cases

import "testing"

func TestSetUp(t *testing.T) {
	handle(func() { m.Observe(ctx, newItems().Above(0)) })
	for _, name := range []string{"a", "b"} {
		t.Run(name, func(*testing.T) { m.Observe(ctx, newItems().Above(0)) })
	}
}

func BenchmarkLoop(b *testing.B) {
	once := newItems()
	for b.Loop() {
		m.Observe(ctx, once.Above(0))
		m.Observe(ctx, newItems().Above(0)) // want `builds`
	}
}

func Example() { m.Observe(ctx, newItems().Above(0)) }
