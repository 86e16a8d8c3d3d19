package pbuffer_test

import (
	"context"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestNoAllocationStraightThrough(t *testing.T) {
	inBothModes(t, 8, func(t *testing.T, b *buffer) {
		for _, ctx := range []context.Context{context.Background(), t.Context()} {
			assert.Zero(t, testing.AllocsPerRun(100, func() {
				var dst [3]int
				if b.Put(ctx, 1, 2, 3) != nil || b.TakeInto(ctx, dst[:]) != nil {
					t.Fail()
				}
			}))
		}
	})
}

func TestAllocationsOfAPark(t *testing.T) {
	const runs = 200
	three := make([]int, 3)
	for name, c := range map[string]struct {
		buffered int
		park     func(context.Context, *buffer) error
		admit    func(*buffer) bool
	}{
		"Put": {
			3, func(ctx context.Context, b *buffer) error { return b.Put(ctx, 1, 2, 3) },
			func(b *buffer) bool { return b.TryTakeInto(three) },
		},
		"TakeInto": {
			0, func(ctx context.Context, b *buffer) error { return b.TakeInto(ctx, three) },
			func(b *buffer) bool { return b.TryPut(1, 2, 3) },
		},
	} {
		t.Run(name, func(t *testing.T) {
			inBothModes(t, 4, func(t *testing.T, b *buffer) {
				require.True(t, b.TryPut(make([]int, c.buffered)...))
				allocs := func(ctx context.Context) float64 {
					go func() {
						for range runs + 1 { // AllocsPerRun warms up with one more.
							time.Sleep(time.Second) // The clock moves only once the call has parked.
							c.admit(b)
						}
					}()
					return testing.AllocsPerRun(runs, func() {
						if c.park(ctx, b) != nil {
							t.Fail()
						}
					})
				}
				assert.Zero(t, allocs(context.Background()))
				assert.LessOrEqual(t, allocs(t.Context()), 1.0)
				assert.EqualValues(t, 2*(runs+1), b.Snapshot().Stats.Waits)
			})
		})
	}
}
