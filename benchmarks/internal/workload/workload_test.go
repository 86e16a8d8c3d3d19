package workload

import (
	"context"
	"math"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.uber.org/goleak"

	"github.com/autosynch/monitors/benchmarks/internal/load"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// TestEveryCase runs each case of size one or two as it is, and those of size 256
// or 8,192 with only a few goroutines.
func TestEveryCase(t *testing.T) {
	for _, g := range Groups {
		for _, c := range g.Cases() {
			switch c.N {
			case 1, 2:
			case 256, 8192:
				c.N = 12
			default:
				continue
			}
			t.Run(c.String(), func(t *testing.T) {
				metrics, err := c.Measure(time.Millisecond)
				require.NoError(t, err)
				if c.Suite == WaiterMemory.Name {
					assert.Contains(t, metrics, load.WaiterBytes)
				} else {
					assert.Positive(t, metrics[load.Time])
				}
				for unit, v := range metrics {
					assert.False(t, math.IsNaN(v) || math.IsInf(v, 0), "%s is %v", unit, v)
				}
			})
		}
	}
}

func TestNamesAreDistinct(t *testing.T) {
	seen := map[string]bool{}
	for _, g := range Groups {
		for _, c := range g.Cases() {
			assert.False(t, seen[c.String()], c.String())
			seen[c.String()] = true
		}
	}
}

type corruptingQueue struct{ queue }

func (q corruptingQueue) Put(ctx context.Context, v int) error {
	if v != lastItem {
		v++
	}
	return q.queue.Put(ctx, v)
}

type emptyPlates struct{}

func (emptyPlates) Eat(context.Context, int, func()) error { return nil }

type stutteringSequence struct{ sequence }

func (s stutteringSequence) Do(ctx context.Context, turn uint64, f func()) error {
	return s.sequence.Do(ctx, turn, func() { f(); f() })
}

func TestDriversCatchWrongResults(t *testing.T) {
	for want, drive := range map[string]func(*load.Run){
		"sum of the items taken": func(r *load.Run) { driveQueue(r, corruptingQueue{newExplicitBuffer(r.N)}) },
		"uses of a fork":         func(r *load.Run) { drivePhilosophers(r, emptyPlates{}) },
		"turn":                   func(r *load.Run) { driveSequence(r, stutteringSequence{new(packageWatermark)}) },
	} {
		_, err := load.Do(load.Config{N: 4, Window: time.Millisecond}, drive)
		assert.ErrorContains(t, err, want)
	}
}
