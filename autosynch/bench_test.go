package autosynch_test

import (
	"fmt"
	"sync"
	"testing"

	"github.com/autosynch/monitors/autosynch"
)

// These measure the engine alone. The benchmarks module has the comparisons.

func BenchmarkDo(b *testing.B) {
	var m monitor
	for range b.N {
		m.Do(func(w *world) { w.items++ })
	}
}

func BenchmarkWhen(b *testing.B) {
	var m monitor
	for i := range b.N {
		_ = m.When(background, items.AtLeast(i), func(w *world) { w.items++ })
	}
}

// BenchmarkWaiterLifetime files one waiter among many, then finds and releases the oldest.
func BenchmarkWaiterLifetime(b *testing.B) {
	for _, waiting := range []int{1, 100, 10_000} {
		b.Run(fmt.Sprint(waiting), func(b *testing.B) {
			var m monitor
			for i := range waiting {
				m.Notify(background, items.Above(i))
			}
			b.ResetTimer()
			for i := range b.N {
				m.Notify(background, items.Above(waiting+i))
				m.Do(func(w *world) { w.items++ })
			}
		})
	}
}

func BenchmarkRoundRobin(b *testing.B) {
	for _, goroutines := range []int{2, 256} {
		b.Run(fmt.Sprint(goroutines), func(b *testing.B) {
			var m monitor
			var wg sync.WaitGroup
			for id := range goroutines {
				wg.Go(func() {
					for mine := id; mine < b.N; mine += goroutines {
						_ = m.When(background, turn.Is(mine), func(w *world) { w.turn++ })
					}
				})
			}
			wg.Wait()
		})
	}
}

// BenchmarkTenants has 512 tenants take turns. With a line for each, an exit asks every
// line's guard. With one line and a When, it looks the next tenant up in the index.
func BenchmarkTenants(b *testing.B) {
	const tenants = 512
	type line = autosynch.Line[world, int]
	next := func(w *world, _ *int) error {
		w.turn++
		return nil
	}
	takeTurns := func(b *testing.B, lineOfTenant func() *line) {
		var wg sync.WaitGroup
		for id := range tenants {
			l := lineOfTenant()
			wg.Go(func() {
				for mine := id; mine < b.N; mine += tenants {
					_, _ = l.Do(background, mine)
				}
			})
		}
		wg.Wait()
	}
	b.Run("a line each", func(b *testing.B) {
		var m monitor
		op := autosynch.Operation[world, int]{Guard: func(w *world, mine *int) bool { return w.turn == *mine }, Body: next}
		takeTurns(b, func() *line { return autosynch.NewLine(&m, op) })
	})
	b.Run("one line", func(b *testing.B) {
		var m monitor
		op := autosynch.Operation[world, int]{When: func(_ *world, mine *int) predicate { return turn.Is(*mine) }, Body: next}
		shared := autosynch.NewLine(&m, op)
		takeTurns(b, func() *line { return shared })
	})
}
