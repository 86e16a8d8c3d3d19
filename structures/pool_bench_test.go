package structures_test

import (
	"context"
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
