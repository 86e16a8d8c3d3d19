package h2o_test

import (
	"context"
	"fmt"
	"sync"
	"testing"

	"github.com/autosynch/monitors/h2o"
)

func BenchmarkMolecule(b *testing.B) {
	for _, hydrogens := range []int{2, 256} {
		b.Run(fmt.Sprint("hydrogens=", hydrogens), func(b *testing.B) {
			var r h2o.Reactor
			var wg sync.WaitGroup
			defer wg.Wait()
			ctx, cancel := context.WithCancel(b.Context())
			defer cancel()
			for range hydrogens {
				wg.Go(func() {
					for ctx.Err() == nil {
						_, _ = r.Hydrogen(ctx)
					}
				})
			}
			b.ReportAllocs()
			for b.Loop() {
				if _, err := r.Oxygen(context.Background()); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
