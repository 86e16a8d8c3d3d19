//go:build explore

package scenarios_test

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/autosynch/monitors/internal/test/explore"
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

// A batcher keeps the batches that were taken from it. A call that lingers for
// too long is still blocked when its scenario ends, which fails it.
type batcher struct {
	*pbuffer.Buffer[int]
	batches [][]int
}

func (b *batcher) putting(items ...int) func() {
	return func() { expect(b.Put(background, items...) == nil, "Put failed") }
}

func (b *batcher) taking(ctx context.Context, linger time.Duration) func() {
	return func() {
		dst := make([]int, 3)
		if n, err := b.TakeBatch(ctx, dst, linger); err == nil {
			b.batches = append(b.batches, dst[:n])
		} else {
			expect(errors.Is(err, ctx.Err()), "TakeBatch: %v", err)
		}
	}
}

func (b *batcher) expectBatches(want ...[]int) {
	expect(slices.EqualFunc(b.batches, want, slices.Equal), "batches %v, want %v", b.batches, want)
}

// lingering makes a scenario of run for each mode, on a buffer of 3.
func lingering(name string, preemptions int, run func(*batcher)) []scenario {
	with := func(opts ...pbuffer.Option) func() {
		return func() { run(&batcher{Buffer: pbuffer.New[int](3, opts...)}) }
	}
	return []scenario{{name, preemptions, with()}, {"FIFO" + name, preemptions, with(pbuffer.FIFO())}}
}

var _ = register("Buffer", slices.Concat(
	lingering("LingerAgainstPut", 2, func(b *batcher) {
		together(b.taking(background, 2), b.putting(1), advancing(1))
		b.expectBatches()
		explore.Advance(2)
		explore.Settle()
		b.expectBatches([]int{1})
	}),
	lingering("LingerAgainstCancel", 1, func(b *batcher) {
		ctx := explore.NewContext()
		parked("first", b.taking(ctx, 3))
		parked("second", b.taking(background, 2))
		b.putting(1)()
		together(ctx.Cancel, advancing(2))
		b.expectBatches([]int{1})
	}),
	lingering("LateCall", 1, func(b *batcher) {
		ctx := explore.NewContext()
		parked("first", b.taking(ctx, 2))
		b.putting(1)()
		explore.Advance(1)
		together(b.taking(background, 2), ctx.Cancel)
		together(advancing(1))
		b.expectBatches()
		together(advancing(1))
		b.expectBatches([]int{1})
	}),
	lingering("BlockedPut", 2, func(b *batcher) {
		b.putting(1, 2)()
		together(b.taking(background, 1), b.putting(3, 4))
		b.expectBatches([]int{1, 2})
	}),
	lingering("Flush", 2, func(b *batcher) {
		together(b.taking(background, 1), func() { b.putting(1)(); b.Flush() })
		b.expectBatches([]int{1})
	}),
	lingering("FilledAsItEnds", 1, func(b *batcher) {
		ctx := explore.NewContext()
		b.putting(1)()
		parked("taker", b.taking(ctx, 1))
		together(b.putting(2, 3), advancing(1), ctx.Cancel)
		expect(len(slices.Concat(b.batches...))+b.Len() == 3, "%v taken, %d left", b.batches, b.Len())
	}),
))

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
	cancelledFirst("WeightedPut", func() (func(context.Context) error, func()) {
		b := pbuffer.NewWeighted(2, pbuffer.Weights[int64]{Of: func(v int64) int64 { return v }, Buffer: 3})
		b.TryPut(2)
		return func(ctx context.Context) error { return b.Put(ctx, 2) }, func() { b.TryTakeInto(make([]int64, 1)) }
	}),
	{"FIFOLingerEndsDuringAnExit", 2, func() {
		b := pbuffer.New[int](3, pbuffer.FIFO())
		var got [2]int
		parked("first", func() { got[0], _ = b.TakeBatch(background, make([]int, 3), 1) })
		parked("second", func() { got[1], _ = b.TakeBatch(background, make([]int, 3), 9) })
		b.TryPut(1)
		together(func() { b.Len() }, advancing(1))
		together(b.Close)
		expect(got == [2]int{1, 0}, "batches of %v", got)
	}},
	{"SeniorAgainstCancel", 2, func() {
		b, ctx := &batcher{Buffer: pbuffer.New[int](3)}, explore.NewContext()
		var err error
		parked("batch", b.taking(background, 9))
		parked("senior", func() { err = b.TakeInto(ctx, make([]int, 3)) })
		b.putting(1)()
		together(b.putting(2, 3), ctx.Cancel)
		if err == nil { // The senior went first, so the batch needs items of its own.
			b.expectBatches()
			together(b.putting(1, 2, 3))
		}
		b.expectBatches([]int{1, 2, 3})
	}},
	{"Close", 1, bufferClose()},
	{"FIFOClose", 1, bufferClose(pbuffer.FIFO())},
})
