//go:build explore

package scenarios_test

import (
	"context"

	"github.com/autosynch/monitors/internal/test/explore"
	"github.com/autosynch/monitors/internal/test/testkit"
	"github.com/autosynch/monitors/structures"
)

// A workshop tests that no key has two workers, and counts the keys that were done.
type workshop struct {
	*structures.WorkQueue[int]
	inWork [2]bool
	done   int
}

func newWorkshop() *workshop { return &workshop{WorkQueue: structures.NewWorkQueue[int]()} }

func (q *workshop) workOn(key int) {
	expect(!q.inWork[key], "key %d has two workers", key)
	q.inWork[key] = true
	explore.Await("work", nil)
	q.inWork[key] = false
	q.done++
	q.Done(key)
}

func (q *workshop) working(ctx context.Context) func() {
	return func() {
		for key, err := q.Take(ctx); err == nil; key, err = q.Take(ctx) {
			q.workOn(key)
		}
	}
}

var _ = registerUnindexed("WorkQueue", []scenario{
	cancelledFirst("", func() (func(context.Context) error, func()) {
		q := newWorkshop()
		return func(ctx context.Context) error { return testkit.ErrorOf(q.Take(ctx)) }, func() { _ = q.Add(0) }
	}),
	{"AddedInWorkAndClosed", 2, func() {
		q := newWorkshop()
		_ = q.Add(0)
		q.TryTake()
		together(func() { q.workOn(0) }, q.working(background), func() {
			_ = q.Add(0)
			q.Close()
			expect(q.Drain(background) == nil && q.done == 2, "Drain returned with %d done", q.done)
		})
	}},
	{"MovedAgainstTimeAndCancel", 1, func() {
		q, ctx := newWorkshop(), explore.NewContext()
		_ = q.AddAt(0, explore.Epoch.Add(5))
		parked("first", q.working(ctx))
		parked("second", q.working(background))
		together(func() { _ = q.Reschedule(0, explore.Epoch.Add(1)) }, advancing(1), ctx.Cancel)
		expect(q.done == 1, "%d done", q.done)
		q.Close()
	}},
	{"RemovedAgainstTime", 2, func() {
		q, removed := newWorkshop(), false
		_ = q.AddAt(0, explore.Epoch.Add(1))
		parked("worker", q.working(background))
		together(func() { removed = q.Remove(0) }, advancing(1))
		expect(removed != (q.done == 1), "removed: %v; %d done", removed, q.done)
		expect(explore.Clock().Timers == 0, "a timer is left")
		q.Close()
	}},
	{"FlushAgainstAddAndDone", 2, func() {
		q := newWorkshop()
		_ = q.Add(0)
		q.TryTake()
		var err error
		parked("worker", q.working(background))
		together(q.FlushAndClose, func() { q.workOn(0) }, func() { err = q.AddAt(0, explore.Epoch.Add(5)) })
		expect((q.done == 2) == (err == nil), "AddAt: %v; %d done", err, q.done)
	}},
	{"SelectAgainstDoneAndClose", 2, func() {
		q := newWorkshop()
		_ = q.Add(0)
		q.TryTake()
		_ = q.Add(0)
		_ = q.AddAt(1, explore.Epoch.Add(5))
		together(func() { q.workOn(0) }, q.Close, selecting(q, func() {
			if key, ok := q.TryTake(); ok {
				q.workOn(key)
			}
		}))
		expect(q.done == 2, "%d done", q.done)
	}},
})
