package philosophers_test

import (
	"context"
	"runtime"
	"testing"

	"github.com/autosynch/monitors/internal/test/testkit"
	"github.com/autosynch/monitors/philosophers"
)

func BenchmarkEat(b *testing.B) {
	for name, eat := range map[string]func(){"quick": func() {}, "yielding": runtime.Gosched} {
		b.Run(name, func(b *testing.B) {
			testkit.Contend(b, func(goroutines int) func(int) error {
				table := philosophers.NewTable(max(2, goroutines))
				return func(seat int) error { return table.Eat(context.Background(), seat, eat) }
			})
		})
	}
}
