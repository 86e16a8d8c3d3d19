package structures_test

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"testing"
	"time"

	"github.com/autosynch/monitors/internal/test/testkit"
)

// Time limits cost a reading of the clock in each Acquire and each Release.
func BenchmarkPoolWithLimits(b *testing.B) {
	testkit.Contend(b, func(int) func(int) error {
		p := new(factory).poolWith(poolConfig{Size: 8, MaxIdleTime: time.Minute, MaxLifetime: time.Hour})
		b.Cleanup(p.Close)
		return func(int) error {
			lease, err := p.Acquire(context.Background())
			if err == nil {
				lease.Release()
			}
			return err
		}
	})
}

// The time for each waiter should not grow with their number.
func BenchmarkPoolResize(b *testing.B) {
	for _, waiters := range []int{1000, 15_000} {
		b.Run(fmt.Sprint("waiters=", waiters), func(b *testing.B) {
			var resizing time.Duration
			for b.Loop() {
				p := (&factory{onCreate: after(forever, nil)}).poolWith(poolConfig{Size: 1})
				for range waiters {
					go func() { _, _ = p.Acquire(context.Background()) }()
				}
				for p.Counts().Waiting < waiters {
					runtime.Gosched()
				}
				start := time.Now()
				p.Resize(waiters)
				resizing += time.Since(start)
				p.Close()
				must(0, p.Drain(b.Context()))
			}
			b.ReportMetric(float64(resizing)/float64(b.N*waiters), "resize-ns/waiter")
		})
	}
}

// The first dial hangs, so each of the others fails a call that is not first in line. The
// time should not grow with the number of callers.
func BenchmarkPoolFailingOutOfOrder(b *testing.B) {
	for _, callers := range []int{1000, 32_000} {
		b.Run(fmt.Sprint("callers=", callers), func(b *testing.B) {
			fail := make(chan struct{})
			p := (&factory{onCreate: inTurn(after(forever, nil), func(ctx context.Context) error {
				select {
				case <-fail:
				case <-ctx.Done():
				}
				return errDial
			})}).poolWith(poolConfig{Size: 8})
			for range callers {
				go func() {
					for errors.Is(testkit.ErrorOf(p.Acquire(context.Background())), errDial) {
					}
				}()
			}
			for p.Counts().Waiting < callers {
				runtime.Gosched()
			}
			for b.Loop() {
				fail <- struct{}{}
			}
			p.Close()
			must(0, p.Drain(b.Context()))
		})
	}
}
