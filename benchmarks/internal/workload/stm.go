package workload

import (
	"context"
	"slices"

	"github.com/anacrolix/stm"
)

// An stmBuffer keeps an immutable slice in one variable. Each variable that a
// commit writes costs a goroutine, so that is cheaper than one for each slot.
type stmBuffer struct {
	items    *stm.Var[[]int]
	capacity int
}

func newSTMBuffer(capacity int) *stmBuffer { return &stmBuffer{stm.NewVar[[]int](nil), capacity} }

// update waits until change accepts the items, and stores what it returns.
func (b *stmBuffer) update(ctx context.Context, change func([]int) ([]int, bool)) error {
	var cancelled *stm.Var[bool]
	if ctx.Done() != nil {
		cancelled = stm.NewVar(false)
		defer context.AfterFunc(ctx, func() { stm.AtomicSet(cancelled, true) })()
	}
	if stm.Atomically(func(tx *stm.Tx) bool {
		next, ok := change(b.items.Get(tx))
		if ok {
			b.items.Set(tx, next)
		} else {
			tx.Assert(cancelled != nil && cancelled.Get(tx))
		}
		return ok
	}) {
		return nil
	}
	return ctx.Err()
}

func (b *stmBuffer) putBatch(ctx context.Context, batch []int) error {
	return b.update(ctx, func(held []int) ([]int, bool) {
		if len(held)+len(batch) > b.capacity {
			return nil, false
		}
		return slices.Concat(held, batch), true
	})
}

func (b *stmBuffer) takeBatch(ctx context.Context, dst []int) error {
	return b.update(ctx, func(held []int) ([]int, bool) {
		if len(held) < len(dst) {
			return nil, false
		}
		return held[copy(dst, held):], true
	})
}

func (b *stmBuffer) Put(ctx context.Context, v int) error { return b.putBatch(ctx, []int{v}) }

func (b *stmBuffer) Take(ctx context.Context) (int, error) {
	var first [1]int
	err := b.takeBatch(ctx, first[:])
	return first[0], err
}
