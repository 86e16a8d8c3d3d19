package barber_test

import (
	"context"
	"fmt"
	"testing"

	"github.com/autosynch/monitors/barber"
	"github.com/autosynch/monitors/internal/test/testkit"
)

func BenchmarkVisit(b *testing.B) {
	ctx := context.Background()
	for _, barbers := range []int{1, 4} {
		b.Run(fmt.Sprint("barbers=", barbers), func(b *testing.B) {
			testkit.Contend(b, func(customers int) func(int) error {
				s := barber.NewShop[int](customers)
				b.Cleanup(s.Close)
				for range barbers {
					go func() {
						for err := error(nil); err == nil; {
							err = s.Serve(ctx, func(int) {})
						}
					}()
				}
				return func(id int) error { return s.Visit(ctx, id) }
			})
		})
	}
}
