package errs_test

import (
	"context"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/autosynch/monitors/barber"
	"github.com/autosynch/monitors/h2o"
	"github.com/autosynch/monitors/pbuffer"
	"github.com/autosynch/monitors/philosophers"
	"github.com/autosynch/monitors/rwticket"
	"github.com/autosynch/monitors/structures"
)

func TestNilContextNamesThePackage(t *testing.T) {
	var ctx context.Context
	buffer, queue := pbuffer.New[int](1), structures.NewQueue[int](1)
	pool := structures.NewPool(1, func(context.Context) (int, error) { return 0, nil }, nil)
	table, shop, sequencer := philosophers.NewTable(2), barber.NewShop[int](1), new(structures.Sequencer)
	for pkg, calls := range map[string][]func(){
		"pbuffer": {
			func() { _ = buffer.Put(ctx, 1) },
			func() { _, _ = buffer.Take(ctx, 1) },
			func() { _, _ = buffer.TakeAtLeast(ctx, []int{0}, 1) },
			func() { _, _ = buffer.TakeBatch(ctx, []int{0}, 0) },
		},
		"structures": {
			func() { _ = queue.Put(ctx, 1) },
			func() { _, _ = queue.Take(ctx) },
			func() { _, _ = pool.Acquire(ctx) },
			func() { _, _ = pool.AcquireN(ctx, 2) },
			func() { _ = sequencer.Do(ctx, 0, func() {}) },
			func() { _ = structures.NewSemaphore(1).Acquire(ctx, 1) },
			func() { _ = structures.NewBarrier(1).Wait(ctx) },
			func() { _, _ = new(structures.KeyedMutex[int]).Lock(ctx, 1) },
			func() { _, _ = new(structures.KeyedMutex[int]).RLock(ctx, 1) },
			func() { _, _ = structures.NewWorkQueue[int]().Take(ctx) },
			func() { _ = structures.NewWorkQueue[int]().Drain(ctx) },
			func() { _ = structures.NewSemaphore(1).Drain(ctx) },
			func() { _ = structures.NewLatch(1).Wait(ctx) },
			func() { structures.NewLatch(1).Notify(ctx) },
			func() { _ = new(structures.Watermark[float64]).Wait(ctx, 1) },
			func() { _ = new(structures.Watermark[float64]).Wait(ctx, math.NaN()) },
			func() { new(structures.Watermark[float64]).Notify(ctx, 1) },
		},
		"rwticket":     {func() { _ = new(rwticket.RWMutex).LockContext(ctx) }},
		"philosophers": {func() { _ = table.Eat(ctx, 0, func() {}) }},
		"h2o":          {func() { _, _ = new(h2o.Reactor).Oxygen(ctx) }},
		"barber":       {func() { _ = shop.Visit(ctx, 1) }, func() { _ = shop.Serve(ctx, func(int) {}) }},
	} {
		for _, call := range calls {
			assert.PanicsWithValue(t, pkg+": nil Context", call)
		}
	}
	assert.NoError(t, table.Eat(t.Context(), 0, func() {}))
	assert.NoError(t, sequencer.Do(t.Context(), 0, func() {}))
}

func TestZeroValueThatNeedsAConstructor(t *testing.T) {
	ctx := t.Context()
	for _, c := range []struct {
		want string
		call func()
	}{
		{"pbuffer: zero Buffer; make one with New", func() { _ = new(pbuffer.Buffer[int]).Put(ctx, 1) }},
		{"pbuffer: zero Buffer; make one with New", func() { _, _ = new(pbuffer.Buffer[int]).TakeBatch(ctx, []int{0}, 0) }},
		{"structures: zero queue; make one with its New function", func() { _ = new(structures.Queue[int]).Put(ctx, 1) }},
		{"structures: zero queue; make one with its New function", func() { new(structures.Queue[int]).Resize(1) }},
		{"structures: zero queue; make one with its New function", func() { _, _ = new(structures.PriorityQueue[int]).Take(ctx) }},
		{"pbuffer: zero Buffer; make one with New", func() { new(pbuffer.Buffer[int]).Ready() }},
		{"structures: zero queue; make one with its New function", func() { new(structures.Queue[int]).Ready() }},
		{"structures: zero DelayQueue; make one with its New function", func() { new(structures.DelayQueue[int]).Drained() }},
		{"structures: zero WorkQueue; make one with its New function", func() { _ = new(structures.WorkQueue[int]).Add(1) }},
		{"structures: zero Barrier; make one with its New function", func() { _ = new(structures.Barrier).Wait(ctx) }},
		{"structures: zero Barrier; make one with its New function", func() { new(structures.Barrier).Resize(1) }},
		{"structures: zero Pool; make one with its New function", func() { _, _ = new(structures.Pool[int]).Acquire(ctx) }},
		{"barber: zero Shop; make one with NewShop", func() { _ = new(barber.Shop[int]).Serve(ctx, func(int) {}) }},
	} {
		assert.PanicsWithValue(t, c.want, c.call)
	}
}
