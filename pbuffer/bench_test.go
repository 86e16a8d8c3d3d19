package pbuffer_test

import (
	"context"
	"fmt"
	"runtime"
	"sync"
	"testing"
	"time"

	"github.com/autosynch/monitors/internal/test/testkit"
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

// One producer puts single items, and the consumers gather them in batches of 64.
func BenchmarkPutToLingeringConsumers(b *testing.B) {
	for _, n := range []int{1, 4, 256} {
		b.Run(fmt.Sprint("consumers=", n), func(b *testing.B) {
			ctx, buf := context.Background(), pbuffer.New[int](256)
			var consumers sync.WaitGroup
			defer consumers.Wait()
			defer buf.Close()
			for range n {
				consumers.Go(func() {
					dst := make([]int, 64)
					for testkit.ErrorOf(buf.TakeBatch(ctx, dst, time.Second)) == nil {
						clear(dst)
					}
				})
			}
			b.ReportAllocs()
			for b.Loop() {
				if err := buf.Put(ctx, 1); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

// Every other put begins the linger of one batch, which then goes behind all the takes.
func BenchmarkPutBesideALinger(b *testing.B) {
	for _, n := range []int{1000, 32_000} {
		b.Run(fmt.Sprint("takers=", n), func(b *testing.B) {
			ctx, buf := context.Background(), pbuffer.New[int](64)
			var consumers sync.WaitGroup
			defer consumers.Wait()
			defer buf.Close()
			consumers.Go(func() {
				for testkit.ErrorOf(buf.TakeBatch(ctx, make([]int, 64), time.Hour)) == nil {
				}
			})
			for range n {
				consumers.Go(func() {
					for buf.TakeInto(ctx, make([]int, 2)) == nil {
					}
				})
			}
			for buf.Snapshot().Stats.Waiting <= n {
				runtime.Gosched()
			}
			b.ReportAllocs()
			for b.Loop() {
				if err := buf.Put(ctx, 1); err != nil {
					b.Fatal(err)
				}
				runtime.Gosched() // A taker that was served comes back.
			}
		})
	}
}
