package testkit

import (
	"fmt"
	"sync"
	"testing"
)

// Contend benchmarks an operation alone and among 256 goroutines, which share
// the b.N calls. newOp is told how many there are, and the operation which of
// them it runs in.
func Contend(b *testing.B, newOp func(goroutines int) func(id int) error) {
	for _, n := range []int{1, 256} {
		b.Run(fmt.Sprint("goroutines=", n), func(b *testing.B) {
			op := newOp(n)
			b.ReportAllocs()
			b.ResetTimer()
			var wg sync.WaitGroup
			for id := range n {
				wg.Go(func() {
					for i := id; i < b.N; i += n {
						if err := op(id); err != nil {
							b.Error(err)
							return
						}
					}
				})
			}
			wg.Wait()
		})
	}
}
