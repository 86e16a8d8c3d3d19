//go:build explore

package scenarios_test

import (
	"context"
	"errors"
	"time"

	"github.com/autosynch/monitors/internal/test/explore"
	"github.com/autosynch/monitors/internal/test/testkit"
	"github.com/autosynch/monitors/structures"
)

// The items of a delays are their own times.
type delays struct {
	*structures.DelayQueue[time.Duration]
	taken int
}

func newDelays(capacity int) *delays {
	return &delays{DelayQueue: structures.NewDelayQueue[time.Duration](capacity)}
}

func (q *delays) putting(at time.Duration) func() {
	return func() { expect(q.Put(background, at, explore.Epoch.Add(at)) == nil, "Put failed") }
}

func (q *delays) taking(ctx context.Context) func() {
	return func() {
		at, err := q.Take(ctx)
		if err != nil {
			expect(errors.Is(err, structures.ErrClosed) || explore.Closed(ctx.Done()), "Take: %v", err)
			return
		}
		q.taken++
		expect(explore.Now().Sub(explore.Epoch) >= at, "an item was taken early")
	}
}

var _ = register("DelayQueue", []scenario{
	cancelledFirst("", func() (func(context.Context) error, func()) {
		q := newDelays(1)
		return func(ctx context.Context) error { return testkit.ErrorOf(q.Take(ctx)) }, q.putting(0)
	}),
	{"AnEarlierItem", 2, func() {
		q := newDelays(2)
		q.putting(5)()
		together(q.taking(background), q.putting(1), advancing(1))
		expect(q.taken == 1, "the taker sleeps on")
	}},
	{"TimeAgainstCancelAndClose", 1, func() {
		q, ctx := newDelays(1), explore.NewContext()
		q.putting(1)()
		parked("head", q.taking(ctx))
		parked("next", q.taking(background))
		together(advancing(1), ctx.Cancel, q.Close)
		expect(q.taken == 1, "the item was taken %d times", q.taken)
	}},
	{"FlushAgainstPut", 2, func() {
		q, taken := newDelays(1), false
		var err error
		together(q.FlushAndClose,
			func() { err = q.Put(background, 5, explore.Epoch.Add(5)) },
			func() { taken = testkit.ErrorOf(q.Take(background)) == nil })
		expect(taken == (err == nil), "Put: %v; taken: %v", err, taken)
		expect(explore.Clock().Timers == 0, "a timer is left")
	}},
	{"TimeMakesRoom", 2, func() {
		q := newDelays(1)
		q.putting(1)()
		together(q.putting(2), q.taking(background), advancing(1))
		expect(q.taken == 1 && q.Len() == 1, "%d taken, %d left", q.taken, q.Len())
	}},
})
