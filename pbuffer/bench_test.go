package pbuffer_test

import (
	"context"
	"fmt"
	"sync"
	"testing"

	"github.com/autosynch/monitors/pbuffer"
)

func BenchmarkPutAndTake(b *testing.B) {
	for _, size := range []int{1, 64} {
		b.Run(fmt.Sprint("items=", size), func(b *testing.B) {
			ctx, buf, items := context.Background(), pbuffer.New[int](256), make([]int, size)
			b.ReportAllocs()
			for b.Loop() {
				if buf.Put(ctx, items...) != nil || buf.TakeInto(ctx, items) != nil {
					b.Fatal("a call failed")
				}
			}
		})
	}
}

func BenchmarkPutToWaitingConsumers(b *testing.B) {
	for mode, opts := range modes {
		b.Run(mode, func(b *testing.B) {
			ctx, buf, items := context.Background(), pbuffer.New[int](256, opts...), make([]int, 64)
			var consumers sync.WaitGroup
			defer consumers.Wait()
			defer buf.Close()
			for i := range 256 {
				consumers.Go(func() {
					dst := make([]int, i%128+1)
					for buf.TakeInto(ctx, dst) == nil {
						clear(dst)
					}
				})
			}
			b.ReportAllocs()
			for b.Loop() {
				if err := buf.Put(ctx, items...); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
