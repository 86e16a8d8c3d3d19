package workload

import (
	"context"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.uber.org/goleak"

	"github.com/autosynch/monitors/benchmarks/internal/load"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// TestEveryCase runs every case, cut down to a few goroutines and little work.
func TestEveryCase(t *testing.T) {
	seen := map[Key]bool{}
	for _, g := range Groups {
		for _, c := range g.Cases() {
			if c.N > 2 {
				c.N = 12
			}
			c.Work, c.Busy, c.stretch = min(c.Work, us), min(c.Busy, 1), 1
			if seen[c.Key] {
				continue
			}
			seen[c.Key] = true
			t.Run(c.String(), func(t *testing.T) {
				metrics, err := c.Measure(time.Millisecond, load.Calibrate())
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

type openDoor struct{}

func (openDoor) enter(context.Context) error { return nil }
func (openDoor) exit()                       {}

type emptyPlates struct{}

func (emptyPlates) Eat(context.Context, int, func()) error { return nil }

type stutteringSequence struct{ sequence }

func (s stutteringSequence) Do(ctx context.Context, turn uint64, f func()) error {
	return s.sequence.Do(ctx, turn, func() { f(); f() })
}

// A leakingBuffer loses the first item of each batch.
type leakingBuffer struct{ paramBuffer }

func (b leakingBuffer) put(w *load.Worker, batch []int) { b.paramBuffer.put(w, batch[1:]) }

func TestDriversCatchWrongResults(t *testing.T) {
	for want, drive := range map[string]func(*load.Run){
		"sum of the items taken": func(r *load.Run) { driveQueue(r, corruptingQueue{newExplicitBuffer(r.N)}) },
		"hold a permit":          func(r *load.Run) { limit{nap: time.Millisecond}.driveLimiter(r, openDoor{}) },
		"uses of a fork":         func(r *load.Run) { drivePhilosophers(r, emptyPlates{}) },
		"items taken: got":       func(r *load.Run) { drivePacedBuffer(r, leakingBuffer{newPackageParamBuffer(r.N)}) },
		"turn":                   func(r *load.Run) { driveSequence(r, stutteringSequence{new(packageWatermark)}) },
	} {
		_, err := load.Do(load.Config{N: 4, Window: time.Millisecond}, drive)
		assert.ErrorContains(t, err, want)
	}
}

func TestEveryContendedCaseOfOursHasAPeer(t *testing.T) {
	for _, s := range Suites() {
		for _, c := range s.Cases {
			if s != WaiterMemory && s != Uncontended && !slices.Contains(s.Peers, c.Impl) {
				assert.NotEmpty(t, s.PeersOf(c.Key), c.String())
			}
		}
	}
}
