package workload

import (
	"context"
	"slices"

	"github.com/autosynch/monitors/benchmarks/internal/load"
	"github.com/autosynch/monitors/pbuffer"
)

// Batches has n/2 producers and n/2 consumers of equal batches.
var Batches = define(Suite{
	Name: "Batches", Title: "pbuffer", Sizes: structureSizes,
	Loaded: working(), Peers: []string{ChannelOfSlices, Channel, XSync, STM},
	Op:   "64 items put and taken; capacity 256, half the goroutines produce, and both sides work",
	omit: func(k Key) bool { return k.Work > 0 && (k.Impl == Channel || k.Impl == XSync) },
}, driveBatches, []impl[batchBuffer]{
	{Package, bothContexts, func(int) batchBuffer { return packageBatches{pbuffer.New[int](batchCapacity)} }},
	{Channel, bothContexts, func(int) batchBuffer { return itemByItem{make(channelQueue, batchCapacity)} }},
	{ChannelOfSlices, bothContexts, func(int) batchBuffer { return make(sliceChannel, batchCapacity/batchSize) }},
	{XSync, plainOnly, func(int) batchBuffer { return itemByItem{newSpinningQueue(batchCapacity)} }},
	{STM, plainOnly, func(int) batchBuffer { return newSTMBuffer(batchCapacity) }},
})

const batchSize = 64

// A batchBuffer copies batches in and out. A batch of lastItem sends one consumer home.
type batchBuffer interface {
	putBatch(ctx context.Context, batch []int) error
	takeBatch(ctx context.Context, dst []int) error
}

func driveBatches(r *load.Run, b batchBuffer) {
	batch := make([]int, batchSize)
	for i := range batch {
		batch[i] = i + 1
	}
	batchSum := sum(batch)
	put := func(w *load.Worker) int64 {
		must(b.putBatch(w.Ctx, batch))
		return batchSum
	}
	if r.N == 1 {
		dst := make([]int, batchSize)
		driveRoundTrips(r, put, func(w *load.Worker) int64 {
			must(b.takeBatch(w.Ctx, dst))
			return sum(dst)
		})
		return
	}
	consumers := r.Go(r.N/2, func(w *load.Worker) {
		for dst := make([]int, batchSize); ; w.Next() {
			w.BeginWait()
			must(b.takeBatch(w.Ctx, dst))
			w.EndWait()
			if dst[batchSize-1] == lastItem {
				w.Tally += sum(dst[:slices.Index(dst, lastItem)])
				return
			}
			w.Tally += sum(dst)
			w.Work()
		}
	})
	sent := produce(r, r.N/2, 1, put)
	last := slices.Repeat([]int{lastItem}, batchSize)
	for range consumers.Workers {
		must(b.putBatch(context.Background(), last))
	}
	r.Expect("sum of the items taken", consumers.Wait(), sent)
}

func sum(values []int) (total int64) {
	for _, v := range values {
		total += int64(v)
	}
	return total
}

type packageBatches struct{ *pbuffer.Buffer[int] }

func (b packageBatches) putBatch(ctx context.Context, batch []int) error { return b.Put(ctx, batch...) }
func (b packageBatches) takeBatch(ctx context.Context, dst []int) error  { return b.TakeInto(ctx, dst) }

// itemByItem lets batches interleave, so one lastItem stands for a batch of them.
type itemByItem struct{ q queue }

func (b itemByItem) putBatch(ctx context.Context, batch []int) error {
	for _, v := range batch {
		if err := b.q.Put(ctx, v); err != nil || v == lastItem {
			return err
		}
	}
	return nil
}

func (b itemByItem) takeBatch(ctx context.Context, dst []int) (err error) {
	for i := range dst {
		dst[i], err = b.q.Take(ctx)
		if err != nil {
			return err
		}
		if dst[i] == lastItem {
			dst[len(dst)-1] = lastItem
			break
		}
	}
	return nil
}

// A sliceChannel serves only if consumers want the batches that producers make.
type sliceChannel chan []int

func (c sliceChannel) putBatch(ctx context.Context, batch []int) error {
	return send(ctx, c, slices.Clone(batch))
}

func (c sliceChannel) takeBatch(ctx context.Context, dst []int) error {
	batch, err := receive(ctx, c)
	copy(dst, batch)
	return err
}
