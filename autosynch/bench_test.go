package autosynch_test

import (
	"fmt"
	"sync"
	"testing"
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
