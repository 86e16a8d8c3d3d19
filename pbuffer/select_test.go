package pbuffer_test

import (
	"context"
	"fmt"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/autosynch/monitors/internal/test/contract"
	"github.com/autosynch/monitors/internal/test/testkit"
	"github.com/autosynch/monitors/pbuffer"
)

func ExampleBuffer_Ready() {
	ctx := context.Background()
	b := pbuffer.New[int](8)
	b.TryPut(1, 2, 3)
	b.Close()

	batch := make([]int, 2)
	for {
		select {
		case <-b.Ready():
			// With a min of 0 it takes what there is, and does not wait.
			if n, _ := b.TakeAtLeast(ctx, batch, 0); n > 0 {
				fmt.Println(batch[:n])
			}
		case <-b.Drained():
			return
		case <-ctx.Done():
			return
		}
	}
	// Output:
	// [1 2]
	// [3]
}

func TestReadyAndDrained(t *testing.T) {
	for name, opts := range modes {
		t.Run(name, func(t *testing.T) {
			contract.RunSelect(t, func() contract.Selectable {
				b := pbuffer.New[int](1000, opts...)
				return contract.Selectable{
					Queue: b,
					Put:   func(v int) { b.TryPut(v) },
					Take: func(ctx context.Context) (int, error) {
						var v [1]int
						err := b.TakeInto(ctx, v[:])
						return v[0], err
					},
					TryTake: func() (int, bool) {
						var v [1]int
						ok := b.TryTakeInto(v[:])
						return v[0], ok
					},
				}
			})
		})
	}
}

func TestItemsForALineOfTakersAreNotReady(t *testing.T) {
	for name, endLine := range map[string]func(b *buffer, cancel func()){
		"served":    func(b *buffer, _ func()) { b.TryPut(2, 3, 4) },
		"cancelled": func(_ *buffer, cancel func()) { cancel() },
		"closed":    func(b *buffer, _ func()) { b.Close() },
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				b := pbuffer.New[int](8, pbuffer.FIFO())
				ctx, cancel := context.WithCancel(t.Context())
				defer cancel()
				take := testkit.Start(func() error { return b.TakeInto(ctx, make([]int, 3)) })
				ready := b.Ready()
				b.TryPut(1)
				assert.False(t, testkit.Fired(ready) || testkit.Fired(b.Ready()))

				endLine(b, cancel)
				require.False(t, take.Blocked())
				assert.True(t, testkit.Fired(ready))
				assert.True(t, b.TryTakeInto(make([]int, 1)))
			})
		})
	}
}
