//go:build explore

package scenarios_test

import (
	"context"
	"errors"

	"github.com/autosynch/monitors/internal/test/testkit"
	"github.com/autosynch/monitors/pbuffer"
)

func bufferClose(opts ...pbuffer.Option) func() {
	return func() {
		b := pbuffer.New[int](2, opts...)
		put, taken := 0, 0
		count := func(total *int, n int, err error) {
			expect(err == nil || errors.Is(err, pbuffer.ErrClosed), "error %v", err)
			if err == nil {
				*total += n
			}
		}
		together(
			func() { count(&put, 2, b.Put(background, 1, 2)); count(&put, 1, b.Put(background, 3)) },
			func() { count(&taken, 1, b.TakeInto(background, make([]int, 1))) },
			func() { count(&taken, 2, b.TakeInto(background, make([]int, 2))) },
			b.Close)
		expect(put == taken+b.Len(), "%d put, %d taken, %d left", put, taken, b.Len())
	}
}

func takeCancelledFirst(name string, take func(context.Context, *pbuffer.Buffer[int], []int) error) scenario {
	return cancelledFirst(name, func() (func(context.Context) error, func()) {
		b := pbuffer.New[int](1)
		return func(ctx context.Context) error { return take(ctx, b, make([]int, 1)) }, func() { b.TryPut(1) }
	})
}

var _ = register("Buffer", []scenario{
	cancelledFirst("Put", func() (func(context.Context) error, func()) {
		b := pbuffer.New[int](1)
		b.TryPut(1)
		return func(ctx context.Context) error { return b.Put(ctx, 2) }, func() { b.TryTakeInto(make([]int, 1)) }
	}),
	takeCancelledFirst("TakeInto", func(ctx context.Context, b *pbuffer.Buffer[int], dst []int) error {
		return b.TakeInto(ctx, dst)
	}),
	takeCancelledFirst("TakeAtLeast", func(ctx context.Context, b *pbuffer.Buffer[int], dst []int) error {
		return testkit.ErrorOf(b.TakeAtLeast(ctx, dst, 1))
	}),
	takeCancelledFirst("TakeBatch", func(ctx context.Context, b *pbuffer.Buffer[int], dst []int) error {
		return testkit.ErrorOf(b.TakeBatch(ctx, dst, 0))
	}),
	{"Close", 1, bufferClose()},
	{"FIFOClose", 1, bufferClose(pbuffer.FIFO())},
})
